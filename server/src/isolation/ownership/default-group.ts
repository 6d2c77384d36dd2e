import { roleToAdd } from '../../rules/drafting';
import { type Owner, roleOver } from '../../rules/reach';
import { atLeast } from '../../rules/roles';
import type { OwnedType } from '../../rules/schema/owned-types';
import { GROUP } from '../../rules/uids';
import { refusal } from '../../strapi/app/errors';
import { assertAdmitted, assertMayChange } from '../caller/permit';
import { currentReach } from '../caller/reach';
import { currentScope, GROUP_HEADER, isSystem, TENANT_HEADER } from '../caller/scope';
import { isAccessible } from '../reads/visible';
import { groupAsParent, type Parent } from './relink';
import { versionsAround, versionsOf } from './versions';

const MAX_LISTED = 50;

async function chosenByScope(documentId: string): Promise<Parent> {
  const versions = await versionsOf(GROUP, [documentId]);
  if (versions.length > 0 && (await isAccessible(GROUP, versions[0].id))) return { versions };
  throw refusal(
    'LINK_NOT_FOUND',
    `${GROUP_HEADER} names no group that you reach. Correct it, or leave it out.`
  );
}

async function ambiguous(homes: Owner[]): Promise<Error> {
  const groups = await versionsAround(
    GROUP,
    homes.slice(0, MAX_LISTED).map(({ group }) => group as number)
  );
  const several = new Set(homes.map(({ organization }) => organization)).size > 1;
  return refusal(
    'GROUP_REQUIRED',
    `You can create this in several groups. Name one by its documentId as data.userGroup, or in the ${GROUP_HEADER} header` +
      (several ? `, or pick an organization with the ${TENANT_HEADER} header.` : '.'),
    { userGroups: groups.map(({ documentId }) => documentId) }
  );
}

/** The group for a new entry that names none. Null where the caller is above tenancy. */
export async function defaultGroup(type: OwnedType): Promise<Parent | null> {
  if (isSystem()) return null;
  const reach = await currentReach();
  assertAdmitted(reach);
  const chosen = currentScope().defaultGroup;
  if (chosen !== undefined) return chosenByScope(chosen);
  if (reach.everything) return null;

  const homes = [...reach.grants].flatMap(([organization, grant]) =>
    [...grant.homes].sort((a, b) => a - b).map((group): Owner => ({ group, organization }))
  );
  const needed = roleToAdd(type);
  const writable = homes.filter((home) => atLeast(roleOver(reach, home), needed));
  if (writable.length === 0 && homes.length > 0) assertMayChange(reach, homes[0], needed);
  // A single type is the organization's, so any one of its groups will do.
  const choices = new Set(writable.map((home) => (type.single ? home.organization : home.group)));
  if (choices.size > 1) throw await ambiguous(writable);

  if (writable.length > 0) return groupAsParent(writable[0]);
  throw refusal(
    'NO_GROUP',
    'You belong to no user group, so nobody would own this. Ask a manager for an invitation.'
  );
}
