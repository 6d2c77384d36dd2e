import type { OrganizationState } from '../../common/organization';
import type { Owner } from '../../common/owner';
import { atLeast, type Role } from '../../common/roles';
import type { Level } from '../../common/schemas';
import { refusal } from '../../strapi/host/errors';
import { grantOver, isFrozen, type Reach, roleOver } from '../context/access';
import { currentReach } from '../context/reach';
import { isSystem, TENANT_HEADER } from '../context/scope';
import type { OwnedType } from '../plan/scoped-types';
import { coversOwner } from './clauses';
import { readOnlyRows } from './rule';

const TURNED_AWAY: Record<NonNullable<Reach['refusal']>, string> = {
  SIGN_IN_REQUIRED:
    'This belongs to an organization. Sign in as one of its members. If the app’s own code does this for a visitor, put it in runAs or runUnscoped.',
  TOKEN_NOT_BOUND:
    'This API token is not bound to a user group. Bind it on the organization’s page in the admin ' +
    "panel, or with strapi.plugin('multi-tenant').service('token').bind({ token, userGroup }).",
  NOT_A_MEMBER:
    'You do not belong to the organization that this request names, or there is none by that ' +
    `name. Check the ${TENANT_HEADER} header, which must agree with the host and the path, or ask ` +
    'one of its managers for an invitation.',
  NOT_FOUND:
    `This request names no organization: its ${TENANT_HEADER} header is empty, or its host is a ` +
    'domain that was removed or is not verified yet. Fill in the header, verify the domain, or ' +
    'add it to the option "hosts".',
  ORGANIZATION_INACTIVE: 'This organization is inactive. Ask the platform’s staff to reopen it.',
};

/** Refuses callers who are no tenant here at all. A user without a group passes. */
export function assertAdmitted(reach: Reach): void {
  if (reach.movedTo) assertOpen('inactive', reach.movedTo);
  if (reach.refusal) throw refusal(reach.refusal, TURNED_AWAY[reach.refusal]);
}

/** Refuses callers who would get nothing of a public type. */
export function assertMayVisit(reach: Reach): void {
  if (reach.named?.state === 'inactive' && !reach.platform) assertOpen('inactive', reach.movedTo);
  if (reach.named) return;
  if (reach.refusal !== 'SIGN_IN_REQUIRED') return assertAdmitted(reach);
  throw refusal(
    'SIGN_IN_REQUIRED',
    `This request names no organization. Name one by its host or the ${TENANT_HEADER} header, or sign in.`
  );
}

export function assertPlatform(reach: Reach, what: string): void {
  if (reach.platform) return;
  throw refusal(
    'PLATFORM_ONLY',
    `Only the platform’s staff can ${what}. In code, use runUnscoped.`
  );
}

export const outOfReach = (): Error =>
  refusal(
    'OUT_OF_REACH',
    'This entry does not exist, or belongs to a group that you do not reach.'
  );

/** What to tell a caller who reads this owner's entries without a role, if a feature lets them. */
export const readOnlyReason = (type: OwnedType, reach: Reach, owner: Owner): string | undefined =>
  roleOver(reach, owner, type.level)
    ? undefined
    : readOnlyRows(type, reach).find((clause) => coversOwner(clause, owner))?.readOnly;

export function assertNotReadOnly(type: OwnedType, reach: Reach, owner: Owner): void {
  const reason = readOnlyReason(type, reach, owner);
  if (reason) throw refusal('ROLE_TOO_LOW', reason, { needed: 'member', held: null });
}

/** Refuses a tenant's write to an organization in this state. */
export function assertOpen(state: OrganizationState | null, movedTo?: string): void {
  if (movedTo) {
    throw refusal(
      'ORGANIZATION_MOVED',
      `This organization has moved to ${movedTo}. Send its requests there, and sign in there.`,
      { address: movedTo }
    );
  }
  if (state === 'inactive')
    throw refusal('ORGANIZATION_INACTIVE', TURNED_AWAY.ORGANIZATION_INACTIVE);
  if (state !== 'maintenance') return;
  throw refusal(
    'ORGANIZATION_IN_MAINTENANCE',
    'This organization is read-only during maintenance. Try again later.'
  );
}

export function assertNotFrozen(reach: Reach, owner: Pick<Owner, 'organization'>): void {
  if (isFrozen(reach, grantOver(reach, owner))) assertOpen('maintenance');
}

const CONTRIBUTORS_LIMIT = 'A contributor only saves drafts (status=draft) and uploads. ';

export function assertRole(reach: Reach, owner: Owner, needed: Role, level?: Level): void {
  const held = roleOver(reach, owner, level);
  if (atLeast(held, needed)) return;
  assertAdmitted(reach);
  const limit = held === 'contributor' && needed === 'member' ? CONTRIBUTORS_LIMIT : '';
  throw refusal(
    'ROLE_TOO_LOW',
    `This needs the role "${needed}" here, and you have ${held ? `"${held}"` : 'none'}. ${limit}` +
      'Ask a manager or owner of the organization.',
    { needed, held: held ?? null }
  );
}

export function assertMayChange(reach: Reach, owner: Owner, needed: Role, level?: Level): void {
  assertRole(reach, owner, needed, level);
  assertNotFrozen(reach, owner);
}

/** Refuses unless the caller holds `needed` over the entries of `type` that each of `owners` owns. */
export async function assertMayWrite(
  type: OwnedType,
  owners: Owner[],
  needed: Role = 'member'
): Promise<void> {
  if (isSystem()) return;
  const reach = await currentReach();
  for (const owner of owners) {
    assertNotReadOnly(type, reach, owner);
    assertMayChange(reach, owner, needed, type.level);
  }
}
