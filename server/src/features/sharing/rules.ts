import type { OrganizationRef } from '../../common/organization';
import type { Owner } from '../../common/owner';
import { atLeast } from '../../common/roles';
import { FILE } from '../../common/uids';
import { type Access, roleOver } from '../../core/context/access';
import type { ScopedType } from '../../core/plan/scoped-types';
import { roleToAdd } from '../../core/policy/drafting';
import type { ReadOnlySource } from '../../types/editor';

// The three ways in which a type reaches past its owner's groups: `library`, `inherit` and
// `submissions`. An entry that a caller reads by one of the first two is borrowed.

/** Whether a row is one that these libraries offer. */
export const isLibraryEntry = (
  type: ScopedType | undefined,
  { organization, publishedAt }: Pick<Owner, 'organization'> & { publishedAt: unknown },
  libraries: number[] = []
): boolean =>
  type?.library === true &&
  libraries.includes(organization ?? 0) &&
  (!type.draftAndPublish || Boolean(publishedAt));

/** Why the caller reads the entries of an owner over which they have no role, if for either reason. */
export function readOnlySourceOf(
  type: ScopedType,
  access: Access,
  owner: Owner
): ReadOnlySource | undefined {
  if (owner.organization === null || roleOver(access, owner, type.level)) return undefined;
  if (type.library && access.libraries?.includes(owner.organization)) return 'library';
  const above = type.inherit ? access.grants.get(owner.organization)?.above : undefined;
  return above?.includes(owner.group ?? 0) ? 'inherited' : undefined;
}

/**
 * Signed-in users have the permission to upload for their own organization. So they upload into one that
 * they name and are not in only if the app has submissions.
 */
const takesFileFrom = (files: ScopedType, { named, grants, refusal }: Access): boolean =>
  !grants.has(named?.id ?? 0) && (refusal !== 'NOT_A_MEMBER' || files.besideSubmissions);

/** The organization that would take a submission of this type from the caller, or a stranger's file. */
export function recipientOf(
  type: ScopedType | undefined,
  access: Access
): OrganizationRef | undefined {
  const isTaken = type?.submissions || (type?.uid === FILE && takesFileFrom(type, access));
  return isTaken && !access.platform ? access.named : undefined;
}

/** Whether the caller's new entries of this type can only be submissions. A viewer's are too. */
export function isSubmitter(type: ScopedType | undefined, access: Access): boolean {
  const recipient = recipientOf(type, access);
  return !!type && !!recipient && !atLeast(access.grants.get(recipient.id)?.role, roleToAdd(type));
}
