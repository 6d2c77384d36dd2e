import type { OrganizationState } from '../../common/organization';
import type { Owner } from '../../common/owner';
import { atLeast, type Role, type WriteAction } from '../../common/roles';
import type { Level } from '../../common/schemas';
import { refusal } from '../../strapi/host/errors';
import { schemaOf } from '../../strapi/host/host';
import { type Access, grantOver, isFrozen, roleOver } from '../context/access';
import { currentAccess } from '../context/current-access';
import { isSystem, TENANT_HEADER } from '../context/scope';
import type { ScopedType } from '../plan/scoped-types';
import { coversOwner } from './clauses';
import { roleFor } from './drafting';
import { isWithinLimits, unlimited } from './limits';
import { readOnlyRows } from './rule';

const TURNED_AWAY: Record<NonNullable<Access['refusal']>, string> = {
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

/**
 * Throws if the caller is refused outright, such as a visitor or a non-member of the selected
 * organization. A signed-in user who has no group and selects no organization passes.
 */
export function assertIsTenant(access: Access): void {
  if (access.movedTo) assertOpen('inactive', access.movedTo);
  if (access.refusal) throw refusal(access.refusal, TURNED_AWAY[access.refusal]);
}

/** Throws if the caller cannot read even public entries, as when no organization is selected. */
export function assertMayVisit(access: Access): void {
  if (access.named?.state === 'inactive' && !access.platform)
    assertOpen('inactive', access.movedTo);
  if (access.named) return;
  if (access.refusal !== 'SIGN_IN_REQUIRED') return assertIsTenant(access);
  throw refusal(
    'SIGN_IN_REQUIRED',
    `This request names no organization. Name one by its host or the ${TENANT_HEADER} header, or sign in.`
  );
}

export function assertPlatform(access: Access, what: string): void {
  if (access.platform) return;
  throw refusal(
    'PLATFORM_ONLY',
    `Only the platform’s staff can ${what}. In code, use runUnscoped.`
  );
}

export const noAccess = (): Error =>
  refusal(
    'OUT_OF_REACH',
    'This entry does not exist, or belongs to a group that you cannot access.'
  );

/**
 * The error message for a write to entries that the caller may read but has no role for, such as
 * library entries. Undefined if the caller has a role there, or if no feature lets them read.
 */
export const readOnlyReason = (
  type: ScopedType,
  access: Access,
  owner: Owner
): string | undefined =>
  roleOver(access, owner, type.level)
    ? undefined
    : readOnlyRows(type, access).find((clause) => coversOwner(clause, owner))?.readOnly;

export function assertNotReadOnly(type: ScopedType, access: Access, owner: Owner): void {
  const reason = readOnlyReason(type, access, owner);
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

export function assertNotFrozen(access: Access, owner: Pick<Owner, 'organization'>): void {
  if (isFrozen(access, grantOver(access, owner))) assertOpen('maintenance');
}

const CONTRIBUTORS_LIMIT = 'A contributor only saves drafts (status=draft) and uploads. ';

/** Like `assertRole`, but a membership with a limit counts too. */
export function assertAnyRole(access: Access, owner: Owner, needed: Role, level?: Level): void {
  const held = roleOver(access, owner, level);
  if (atLeast(held, needed)) return;
  assertIsTenant(access);
  const limit = held === 'contributor' && needed === 'member' ? CONTRIBUTORS_LIMIT : '';
  throw refusal(
    'ROLE_TOO_LOW',
    `This needs the role "${needed}" here, and you have ${held ? `"${held}"` : 'none'}. ${limit}` +
      'Ask a manager or owner of the organization.',
    { needed, held: held ?? null }
  );
}

/**
 * Throws unless the caller has this role. For `manager` and `owner`, a membership with a limit does
 * not count, because its holder could undo the limit with a token, a webhook or an archive.
 */
export function assertRole(access: Access, owner: Owner, needed: Role, level?: Level): void {
  assertAnyRole(access, owner, needed, level);
  if (!atLeast(needed, 'manager')) return;
  const held = roleOver(unlimited(access), owner, level);
  if (atLeast(held, needed)) return;
  throw refusal(
    'ROLE_TOO_LOW',
    `This needs the role "${needed}" itself, and not a custom role that is made from it. Ask an owner of the organization.`,
    { needed, held: held ?? null }
  );
}

export function assertMayChange(access: Access, owner: Owner, needed: Role, level?: Level): void {
  assertRole(access, owner, needed, level);
  assertNotFrozen(access, owner);
}

/**
 * Whether the caller may do this to the entries of `type` that `owner` has. It decides both the
 * write itself and whether the admin panel offers it. Without `locale`, one locale is enough.
 */
export const mayWrite = (
  type: ScopedType,
  access: Access,
  owner: Owner,
  action: WriteAction,
  locale?: string | null
): boolean =>
  atLeast(roleOver(access, owner, type.level), roleFor(type, action)) &&
  !isFrozen(access, grantOver(access, owner)) &&
  isWithinLimits(type, access, owner, action, locale);

/** Whether `mayWrite` holds in any of the caller's groups. */
export const mayWriteSomewhere = (
  type: ScopedType,
  access: Access,
  action: WriteAction,
  locale?: string
): boolean =>
  [...access.grants].some(([organization, { groups }]) =>
    [null, ...groups.keys()].some((group) =>
      mayWrite(type, access, { organization, group }, action, locale)
    )
  );

function beyondLimit({ uid }: ScopedType, action: WriteAction, locale?: string | null): Error {
  const where = locale ? ` in the locale "${locale}"` : '';
  return refusal(
    'ROLE_TOO_LOW',
    `Your role does not let you ${action} entries of "${schemaOf(uid)?.info?.displayName ?? uid}"${where}. Ask a manager or owner of the organization.`,
    { contentType: uid, action, ...(locale && { locale }) }
  );
}

/** Throws, with the reason, unless `mayWrite` holds for each of `owners`. */
export async function assertMayWrite(
  type: ScopedType,
  owners: Owner[],
  action: WriteAction,
  locale?: string | null
): Promise<void> {
  if (isSystem()) return;
  const access = await currentAccess();
  const refused = owners.find((owner) => !mayWrite(type, access, owner, action, locale));
  if (!refused) return;
  assertNotReadOnly(type, access, refused);
  assertMayChange(access, refused, roleFor(type, action), type.level);
  throw beyondLimit(type, action, locale);
}
