import { activeScopes } from './scope';

/** Whether this code runs in a view as a member. No `runAs` or `runUnscoped` inside ends a view. */
export const isViewing = (): boolean => activeScopes().some(({ caller }) => 'viewAs' in caller);
