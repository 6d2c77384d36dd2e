import { isDocumentId } from '../../common/ids';
import type { Owner } from '../../common/owner';
import { atLeast } from '../../common/roles';
import { FILE, FOLDER, GROUP, ORGANIZATION } from '../../common/uids';
import { bodyOf, currentRequest } from '../../strapi/app/request';
import { from, run, tableOf } from '../../strapi/database/sql';
import { refusal } from '../../strapi/host/errors';
import { contentTypeSchemas } from '../../strapi/host/host';
import { uploadRefIn } from '../../strapi/patches/upload';
import { roleOver } from '../context/access';
import { currentAccess } from '../context/current-access';
import {
  currentScope,
  ENTRY_HEADER,
  GROUP_HEADER,
  isSystem,
  TENANT_HEADER,
} from '../context/scope';
import { rootGroupIds } from '../ownership/group-tree';
import { groupAsParent, type Parent } from '../ownership/relink';
import { versionsAround, versionsOf } from '../ownership/versions';
import { scopedType } from '../plan/registry';
import type { ScopedType } from '../plan/scoped-types';
import { assertIsTenant, assertMayChange } from '../policy/authorize';
import { roleToAdd } from '../policy/drafting';
import { isWithinLimits } from '../policy/limits';
import { isAccessible } from '../read/visible';

const MAX_LISTED = 50;

async function chosenByScope(documentId: string): Promise<Parent> {
  const versions = await versionsOf(GROUP, [documentId]);
  if (versions.length > 0 && (await isAccessible(GROUP, versions[0].id))) return { versions };
  throw refusal(
    'LINK_NOT_FOUND',
    `${GROUP_HEADER} names no group that you can access. Correct it, or leave it out.`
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

export const hasOrganizations = async (): Promise<boolean> =>
  (await run(from(tableOf(ORGANIZATION)).first('id'))) !== undefined;

/** The uid of the entry that is open in the admin panel, and its documentId if it has one. */
const openEntry = (): string[] => currentRequest()?.get(ENTRY_HEADER).split('/') ?? [];

/**
 * Whether the request uploads a file for an entry without an owning group: an entry of a shared
 * type, or an account.
 */
function uploadsForSharedEntry({ uid }: ScopedType): boolean {
  const request = currentRequest();
  if (!request || (uid !== FILE && uid !== FOLDER)) return false;
  const target = uploadRefIn(bodyOf(request))?.__type ?? openEntry()[0];
  return (
    typeof target === 'string' &&
    Object.hasOwn(contentTypeSchemas(), target) &&
    !scopedType(target) &&
    ![GROUP, ORGANIZATION].includes(target)
  );
}

/**
 * Whether staff or a platform-wide token may store an ownerless entry of this type when they have
 * selected no organization.
 */
export const platformMayOwn = async (type: ScopedType): Promise<boolean> =>
  uploadsForSharedEntry(type) || !(await hasOrganizations());

/** What staff create from an entry's edit view, such as a file, goes into that entry's group. */
async function groupOfOpenEntry(): Promise<number | undefined> {
  const [uid, documentId] = openEntry();
  const hasGroup = uid === GROUP || uid === ORGANIZATION || scopedType(uid);
  const [entry] = hasGroup && isDocumentId(documentId) ? await versionsOf(uid, [documentId]) : [];
  if (!entry) return undefined;
  if (uid === ORGANIZATION) return (await rootGroupIds(entry.id)).sort((a, b) => a - b)[0];
  return entry.group ?? undefined;
}

async function groupForPlatform(type: ScopedType): Promise<Parent | null> {
  if (await platformMayOwn(type)) return null;
  const group = await groupOfOpenEntry();
  if (group) return { versions: await versionsAround(GROUP, [group]) };
  throw refusal(
    'ORGANIZATION_REQUIRED',
    `Nobody would own this, so no site would show it. Name its organization in the ${TENANT_HEADER} header, ` +
      `or its group as data.userGroup or in the ${GROUP_HEADER} header. In code, use runAs or runUnscoped.`,
    { contentType: type.uid }
  );
}

/** The group for a new entry whose data gives none. Null if the entry may be ownerless. */
export async function defaultGroup(type: ScopedType): Promise<Parent | null> {
  if (isSystem()) return null;
  const access = await currentAccess();
  assertIsTenant(access);
  const chosen = currentScope().defaultGroup;
  if (chosen !== undefined) return chosenByScope(chosen);
  if (access.everything) return groupForPlatform(type);

  const homes = [...access.grants].flatMap(([organization, grant]) =>
    [...grant.homes].sort((a, b) => a - b).map((group): Owner => ({ group, organization }))
  );
  const needed = roleToAdd(type);
  const withRole = homes.filter((home) => atLeast(roleOver(access, home), needed));
  const allowed = withRole.filter((home) => isWithinLimits(type, access, home, 'create'));
  // If every limit forbids it, the write itself is refused, with the reason.
  const writable = allowed.length > 0 ? allowed : withRole.slice(0, 1);
  if (writable.length === 0 && homes.length > 0) assertMayChange(access, homes[0], needed);
  // A single type has one entry for each organization, so any group of the organization will do.
  const choices = new Set(writable.map((home) => (type.single ? home.organization : home.group)));
  if (choices.size > 1) throw await ambiguous(writable);

  if (writable.length > 0) return groupAsParent(writable[0]);
  throw refusal(
    'NO_GROUP',
    'You belong to no user group, so nobody would own this. Ask a manager for an invitation.'
  );
}
