import { unique } from '../../common/collections';
import type { GroupRef } from '../../common/organization';
import { additions } from '../../common/relation-input';
import { GROUP, ORGANIZATION } from '../../common/uids';
import type { Access } from '../../core/context/access';
import { currentAccess, forgetAccess } from '../../core/context/current-access';
import { deriveDependants } from '../../core/ownership/derive';
import {
  type LinkChange,
  linkedTargets,
  notFound,
  requireTargets,
} from '../../core/write/link-targets';
import { validateMoves } from '../../core/write/moves';
import type { Afterwards } from '../../core/write/steps';
import { linkOf } from '../../strapi/database/links';
import {
  lockGroupsAndMembers,
  readWithMembersLocked,
} from '../../strapi/database/locks/organizations';
import { from, run, tableOf } from '../../strapi/database/sql';
import { refusal } from '../../strapi/host/errors';
import type { RelationWrite } from '../../strapi/patches/calls';
import { type GroupLinks, groupLinks, groupsById } from './groups';
import { assertKeepsPrivateLinks } from './platform-fields';
import { assertGroupQuota } from './quotas';
import { assertFitsTree, assertManagesPlace, inOtherOrganization } from './tree-rules';

const TREE_LINKS = ['organization', 'parent', 'children', 'userGroups'];

interface Snapshot {
  organizations: GroupLinks;
  parents: GroupLinks;
}

const snapshot = async (groups: number[]): Promise<Snapshot> => ({
  organizations: await groupLinks('organization', groups),
  parents: await groupLinks('parent', groups),
});

const differs = (a: GroupLinks, b: GroupLinks, group: number): boolean =>
  String(a.get(group) ?? '') !== String(b.get(group) ?? '');

/** Locks the organizations involved, and returns every group that this write may move. */
async function lockInvolved({ uid, id }: RelationWrite, changes: LinkChange[]): Promise<number[]> {
  const named = changes.flatMap(({ link, input }) =>
    requireTargets(link, additions(input)).map((target) => ({ link, ...target }))
  );
  const idsOf = (type: string): number[] =>
    [...named, { uid, id }].filter((row) => row.uid === type).map((row) => row.id);
  await lockGroupsAndMembers(idsOf(ORGANIZATION));
  const groups = (await readWithMembersLocked(() => groupsById(idsOf(GROUP)))).map(
    (group) => group.id
  );
  const organizations = await run<number[]>(
    from(tableOf(ORGANIZATION)).whereIn('id', idsOf(ORGANIZATION)).pluck('id')
  );
  const missing = named.find(
    (row) => !(row.uid === GROUP ? groups : organizations).includes(row.id)
  );
  if (missing) throw notFound(missing.link);

  const listed: number[][] = [];
  for (const { link } of changes.filter((change) => change.link.toMany)) {
    listed.push((await linkedTargets(link, id)).map((target) => target.id));
  }
  return unique([...groups, ...listed.flat()]);
}

async function inheritOrganization(id: number): Promise<void> {
  const { organizations, parents } = await snapshot([id]);
  const [parent] = organizations.has(id) ? [] : await groupsById(parents.get(id) ?? []);
  if (!parent?.organization) return;
  const { table, sourceColumn, targetColumn } = linkOf(GROUP, 'organization');
  await run(from(table).insert({ [sourceColumn]: id, [targetColumn]: parent.organization }));
}

/**
 * Call when an old group without an organization is given one. Checks that its parent and children
 * are in no other organization, and moves its content along.
 */
async function settleInOrganization(group: GroupRef): Promise<void> {
  const relatives = [
    ...(await linkedTargets(linkOf(GROUP, 'parent'), group.id)),
    ...(await linkedTargets(linkOf(GROUP, 'children'), group.id)),
  ];
  const others = await groupsById(relatives.map(({ id }) => id));
  if (
    others.some(({ organization }) => organization !== null && organization !== group.organization)
  )
    throw inOtherOrganization();
  await validateMoves(await deriveDependants(GROUP, [group.documentId]));
}

async function validateGroup(
  group: GroupRef,
  isNew: boolean,
  before: Snapshot,
  after: Snapshot,
  access: Access
): Promise<void> {
  const { id } = group;
  const joined = differs(before.organizations, after.organizations, id);
  if (joined && before.organizations.has(id)) {
    throw refusal(
      'ORGANIZATION_FIXED',
      'A group’s organization never changes. Create a group in the other organization, and move the content there.'
    );
  }
  if ((isNew || joined) && after.organizations.get(id)?.length !== 1) {
    throw refusal(
      'ORGANIZATION_REQUIRED',
      'A group belongs to exactly one organization. Give its documentId as "organization", or name a "parent".'
    );
  }
  if (isNew || differs(before.parents, after.parents, id)) {
    const parents = after.parents.get(id) ?? [];
    await assertFitsTree(group, parents);
    if (!isNew) assertManagesPlace(access, group, before.parents.get(id)?.[0]);
    assertManagesPlace(access, group, parents[0]);
  }
  if (joined) await assertGroupQuota(group.organization as number);
  if (joined && !isNew) await settleInOrganization(group);
}

/** Compares the links before and after Strapi writes them, so the input's shape cannot matter. */
async function watchTree(
  write: RelationWrite,
  changes: LinkChange[]
): Promise<() => Promise<void>> {
  const involved = await lockInvolved(write, changes);
  const access = await currentAccess();
  const before = await snapshot(involved);
  const created = write.uid === GROUP && write.creating ? write.id : undefined;
  return async () => {
    if (created !== undefined) await inheritOrganization(created);
    const after = await snapshot(involved);
    const groups = await groupsById(involved);
    // Validate the new group first. If it has no organization, that is the error to report, and not
    // the errors that this causes in its children.
    for (const group of groups.sort(
      (a, b) => Number(b.id === created) - Number(a.id === created)
    )) {
      await validateGroup(group, group.id === created, before, after, access);
    }
    forgetAccess();
  };
}

/** The write step for the relations of a group or an organization. */
export async function watchGroupLinks(
  write: RelationWrite,
  changes: LinkChange[]
): Promise<Afterwards> {
  await assertKeepsPrivateLinks(write, changes);
  if (write.uid !== GROUP && write.uid !== ORGANIZATION) return undefined;
  const tree = changes.filter(({ link }) => TREE_LINKS.includes(link.attribute));
  return tree.length > 0 || (write.uid === GROUP && write.creating)
    ? watchTree(write, tree)
    : undefined;
}
