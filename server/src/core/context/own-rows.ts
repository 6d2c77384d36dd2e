import { keyOf, type RowKey } from '../../common/rows';
import { currentScope, isSystem } from './scope';

// A caller may read the rows that they have just written, until the request or `runAs` block ends.

/**
 * A long job can write any number of components. It attaches each one soon afterwards, so the
 * oldest can be forgotten.
 */
const MAX_COMPONENTS = 100_000;

export function noteComponent(component: RowKey): void {
  const scope = currentScope();
  if (isSystem(scope)) return;
  const own = (scope.ownComponents ??= new Set());
  own.add(keyOf(component));
  if (own.size > MAX_COMPONENTS) own.delete(own.values().next().value as string);
}

export const isOwnComponent = (component: RowKey): boolean =>
  currentScope().ownComponents?.has(keyOf(component)) === true;

/**
 * Lets the caller read their submission, because Strapi and the app's hooks read a new row back.
 */
export function noteSubmitted({ uid, id }: RowKey): void {
  const submitted = (currentScope().submitted ??= new Map());
  submitted.set(uid, [...(submitted.get(uid) ?? []), id]);
}

/** Whether the caller has submitted this row, or uploaded it as a visitor, in this very request. */
export const isJustSubmitted = ({ uid, id }: RowKey): boolean =>
  currentScope().submitted?.get(uid)?.includes(id) === true;
