import type { Owner } from '../../common/owner';
import { atLeast, ENTRY_ACTIONS, type EntryAction, type WriteAction } from '../../common/roles';
import { type Access, grantOver, roleOver, type Share } from '../context/access';
import { currentAccess } from '../context/current-access';
import { versionsOf } from '../ownership/versions';
import { scopedType } from '../plan/registry';
import type { ScopedType } from '../plan/scoped-types';
import { EVERY_ROW, type Rule } from './clauses';
import { roleFor } from './drafting';

// A membership can have a limit, which takes types, actions and locales away from its role. Each
// share of a grant is judged by itself, and the results add up. So a role from one membership never
// combines with what the limit of another allows.

export function hasLimits({ grants }: Access): boolean {
  for (const { shares } of grants.values()) if (shares) return true;
  return false;
}

const sharesOf = ({ grants }: Access): Share[] =>
  [...grants.values()].flatMap((grant) => grant.shares ?? grant);

/** The caller's access through the memberships without a limit. Only these manage an organization. */
export function unlimited(access: Access): Access {
  if (!hasLimits(access)) return access;
  const own = sharesOf(access).filter(({ limit }) => !limit);
  return { ...access, grants: new Map(own.map((share) => [share.organization.id, share])) };
}

export const withOnly = (access: Access, share: Share): Access => ({
  ...access,
  grants: new Map([[share.organization.id, share]]),
});

const localesFor = ({ limit }: Share, { uid }: ScopedType, action: EntryAction): 'all' | string[] =>
  limit?.localesFor(uid, action) ?? 'all';

/** The rows that `rowsOf` gives the caller, without those where a limit forbids the action. */
export function withinLimits(
  type: ScopedType,
  access: Access,
  action: EntryAction,
  rowsOf: (access: Access) => Rule
): Rule {
  if (!hasLimits(access)) return rowsOf(access);
  return sharesOf(access).flatMap((share) => {
    const locales = localesFor(share, type, action);
    if (locales.length === 0) return [];
    const rule = rowsOf(withOnly(access, share));
    return locales === 'all' ? rule : rule.map((clause) => ({ ...clause, locales }));
  });
}

/** Whether the caller's limits let them read any entry of this type, or any in this locale. */
export const mayReadSomewhere = (type: ScopedType, access: Access, locale?: string): boolean =>
  withinLimits(type, access, 'read', () => EVERY_ROW).some(
    ({ locales }) => !locale || (locales?.includes(locale) ?? true)
  );

/**
 * The locales in which the caller's limits allow an action on this owner's entries. It is 'all' for
 * a caller without limits there, whatever their role.
 */
export function allowedLocales(
  type: ScopedType,
  access: Access,
  owner: Owner,
  action: EntryAction
): 'all' | string[] {
  const needed = action === 'read' ? 'viewer' : roleFor(type, action);
  const lists = grantOver(access, owner)
    ?.shares?.filter((share) =>
      atLeast(roleOver(withOnly(access, share), owner, type.level), needed)
    )
    .map((share) => localesFor(share, type, action));
  return !lists || lists.includes('all') ? 'all' : lists.flat();
}

/** Whether the caller's limits allow an action in this locale or, without one, in any. */
export function isWithinLimits(
  type: ScopedType,
  access: Access,
  owner: Owner,
  action: EntryAction | WriteAction,
  locale?: string | null
): boolean {
  // A move takes every action in every locale, because the caller may have those in the new group.
  if (action === 'move') {
    return ENTRY_ACTIONS.filter((one) => one !== 'publish' || type.draftAndPublish).every(
      (one) => allowedLocales(type, access, owner, one) === 'all'
    );
  }
  const locales = allowedLocales(type, access, owner, action);
  if (locales === 'all') return true;
  return locale === undefined ? locales.length > 0 : locales.includes(locale ?? '');
}

/** Whether the caller's limits let i18n copy this row's shared fields to the other locales. */
export async function mayChangeOtherLocales(
  uid: string,
  { documentId, publishedAt }: Record<string, unknown>
): Promise<boolean> {
  const type = scopedType(uid);
  const access = type && (await currentAccess());
  if (!type || !access || !hasLimits(access)) return true;
  const action = type.draftAndPublish && publishedAt ? 'publish' : 'update';
  return (await versionsOf(uid, [String(documentId)]))
    .filter((version) => Boolean(version.publishedAt) === Boolean(publishedAt))
    .every((version) => isWithinLimits(type, access, version, action, version.locale));
}
