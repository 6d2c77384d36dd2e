import type { OrganizationRef } from '../../rules/organization';
import { onlyOrganization, type Reach } from '../../rules/reach';
import type { OwnedType } from '../../rules/schema/owned-types';
import type { Scope } from '../../rules/scope';
import { currentScope, isSystem } from '../caller/scope';
import { hasEditorMark } from '../directory/editor-mark';

let types: ReadonlyMap<string, OwnedType> = new Map();

/** Set once at start-up, from the schemas and routers. */
export function setOwnedTypes(resolved: ReadonlyMap<string, OwnedType>): void {
  types = resolved;
}

export const ownedType = (uid: string): OwnedType | undefined => types.get(uid);

/** Parents come before the types that depend on them. */
export const ownedTypes = (): OwnedType[] => [...types.values()];

/** The types whose owner is decided by a relation to `uid`. */
export const dependantsOf = (uid: string): OwnedType[] =>
  ownedTypes().filter((type) => type.parent === uid);

/** Whether an admin account that is not staff counts as a tenant's editor, in a group or not. */
export const hasTenantEditors = (): boolean =>
  hasEditorMark() || ownedTypes().some((type) => type.scoped);

/** Whether the caller is an admin account, for whom guarded types and people are isolated too. */
export const isPanelScoped = ({ caller }: Scope): boolean =>
  caller.kind === 'adminUser' && hasTenantEditors();

export const isEnforced = (type: OwnedType, scope: Scope = currentScope()): boolean =>
  !isSystem(scope) && (type.scoped || scope.guarded || isPanelScoped(scope));

/** The organization of every entry of `type` that a caller with this reach can write, if just one. */
export const certainOrganization = (type: OwnedType, reach: Reach): OrganizationRef | undefined =>
  isEnforced(type) ? onlyOrganization(reach) : undefined;
