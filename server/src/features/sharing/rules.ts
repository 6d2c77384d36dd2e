import type { OrganizationRef } from '../../common/organization';
import type { Owner } from '../../common/owner';
import { atLeast } from '../../common/roles';
import { FILE } from '../../common/uids';
import { type Access, roleOver, type Share } from '../../core/context/access';
import type { ScopedType } from '../../core/plan/scoped-types';
import { covers, coversOwner, type Rule } from '../../core/policy/clauses';
import { roleToAdd } from '../../core/policy/drafting';
import { publishedIn } from '../../core/policy/rule';
import type { ReadOnlySource } from '../../types/editor';
import { inheritedRows, libraryRows } from './access';

// Three options open a type to callers outside an entry's owning group: `library`, `inherit` and
// `submissions`. The first two give read-only access.

/** Whether a row is one that these libraries offer. */
export const isLibraryEntry = (
  type: ScopedType | undefined,
  row: Pick<Owner, 'organization'> & { publishedAt: unknown },
  libraries: number[]
): boolean =>
  type?.library === true && covers(publishedIn(type, libraries), { ...row, group: null });

/**
 * Whether the caller reads this group's entries through `library` or through `inherit`. Undefined
 * if neither applies, or if the caller has a role there.
 */
export function readOnlySourceOf(
  type: ScopedType,
  access: Access,
  owner: Owner
): ReadOnlySource | undefined {
  if (owner.organization === null || roleOver(access, owner, type.level)) return undefined;
  const isIn = (rule: Rule): boolean => rule.some((clause) => coversOwner(clause, owner));
  if (isIn(libraryRows(type, access))) return 'library';
  return isIn(inheritedRows(type, access)) ? 'inherited' : undefined;
}

/**
 * Whether the selected organization accepts an upload from this non-member. Signed-in users have
 * the upload permission for the sake of their own organization, so they may upload to another only
 * if the app has submissions.
 */
const takesFileFrom = (files: ScopedType, { named, grants, refusal }: Access): boolean =>
  !grants.has(named?.id ?? 0) && (refusal !== 'NOT_A_MEMBER' || files.besideSubmissions);

/** The organization that would receive the caller's submission, or a non-member's upload. */
export function recipientOf(
  type: ScopedType | undefined,
  access: Access
): OrganizationRef | undefined {
  const isTaken = type?.submissions || (type?.uid === FILE && takesFileFrom(type, access));
  return isTaken && !access.platform ? access.named : undefined;
}

/** Whether the caller can create entries of this type only as submissions, as a viewer does. */
export function isSubmitter(type: ScopedType | undefined, access: Access): boolean {
  const recipient = recipientOf(type, access);
  if (!type || !recipient) return false;
  const grant = access.grants.get(recipient.id);
  const shares: Share[] = grant ? (grant.shares ?? [grant]) : [];
  return !shares.some(
    ({ role, limit }) =>
      atLeast(role, roleToAdd(type)) && limit?.localesFor(type.uid, 'create').length !== 0
  );
}
