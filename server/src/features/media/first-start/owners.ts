import { batches, groupBy, unique } from '../../../common/collections';
import type { Owner } from '../../../common/owner';
import { FILE, GROUP, ORGANIZATION } from '../../../common/uids';
import { ownerLink, selectVersions } from '../../../core/ownership/versions';
import type { ScopedType } from '../../../core/plan/scoped-types';
import { linkOf } from '../../../strapi/database/links';
import { GROUP_COLUMN } from '../../../strapi/database/owner-columns';
import { pagesOf } from '../../../strapi/database/pages';
import { countOf, from, run, tableOf } from '../../../strapi/database/sql';
import { statisticsKeeper } from '../../../strapi/database/statistics';
import { atomically } from '../../../strapi/database/transactions';
import { host } from '../../../strapi/host/host';
import { membershipsOf } from '../../members/members';
import { usesOf } from '../ownership/file-uses';
import { recordAllTexts, recordedTexts } from '../texts/text-rebuild';
import { followFiles, give } from './folders';

interface Group extends Owner {
  /** The ids of the group itself and of its ancestors, nearest first. */
  lineage: number[];
}

/** Reads the groups that are in an organization, keyed by id and oldest first. */
async function readGroups(): Promise<Map<number, Group>> {
  const { table, sourceColumn, targetColumn } = linkOf(GROUP, 'parent');
  const links = await run<Array<Record<string, number>>>(from(table));
  const parents = new Map(links.map((link) => [link[sourceColumn], link[targetColumn]]));
  const groups = new Map<number, Group>();
  for (const { id, organization } of await run<Array<Owner & { id: number }>>(
    selectVersions(GROUP)
  )) {
    // This is a set, because the parent links in older data can form a loop.
    const lineage = new Set([id]);
    for (const group of lineage) lineage.add(parents.get(group) ?? group);
    if (organization !== null)
      groups.set(id, { group: id, organization: Number(organization), lineage: [...lineage] });
  }
  return groups;
}

/**
 * Chooses the owning group of a file that these groups use. It is the one among them that all the
 * others have access to (a subgroup of them all), or else their nearest common ancestor, or else
 * the first. Returns undefined unless they are all in one organization.
 */
function groupFor(users: Group[], groups: Map<number, Group>): Group | undefined {
  if (unique(users.map(({ organization }) => organization)).length !== 1) return undefined;
  const lowest = users.find(({ lineage }) =>
    users.every((one) => lineage.includes(one.lineage[0]))
  );
  const above = users[0].lineage.find((id) => users.every(({ lineage }) => lineage.includes(id)));
  return lowest ?? groups.get(above ?? 0) ?? users[0];
}

const known = (all: Array<Group | undefined>): Group[] => unique(all).flatMap((one) => one ?? []);

type Homes = (editor: number | null) => Group | undefined;

async function readHomes(groups: Map<number, Group>): Promise<Homes> {
  const editors = groupBy(await membershipsOf('adminUser', (query) => query), ({ id }) => id);
  return (editor) =>
    groupFor(known((editors.get(editor ?? 0) ?? []).map(({ group }) => groups.get(group))), groups);
}

/** Returns the ids of the ownerless files, keyed by the group that will own them. */
async function chooseGroups(
  groups: Map<number, Group>,
  homeOf: Homes
): Promise<Map<Group, number[]>> {
  const roots = groupBy(
    [...groups.values()].filter(({ lineage }) => lineage.length === 1),
    ({ organization }) => organization
  );

  const chosen: Array<{ id: number; group?: Group }> = [];
  const ownerless = from(`${tableOf(FILE)} as v`).whereNull(GROUP_COLUMN);
  for await (const page of pagesOf(ownerless.select({ uploader: 'v.created_by_id' }))) {
    const uses = groupBy(await usesOf(page.map(({ id }) => id)), ({ file }) => file);
    for (const { id, uploader = 0 } of page as Array<{ id: number; uploader?: number }>) {
      const users = known(
        (uses.get(id) ?? []).map(({ entry }) =>
          entry.uid === ORGANIZATION ? roots.get(entry.id)?.[0] : groups.get(entry.group ?? 0)
        )
      );
      // A file that several organizations use stays ownerless, because links must not cross
      // organizations.
      chosen.push({ id, group: users.length > 0 ? groupFor(users, groups) : homeOf(uploader) });
    }
  }
  return new Map(
    [...groupBy(chosen, ({ group }) => group)].flatMap(([group, files]) =>
      group ? [[group, files.map(({ id }) => id)]] : []
    )
  );
}

/**
 * Gives each ownerless file to a group of the one organization whose entries use it. An unused file
 * goes to its uploader's organization, if the uploader has only one.
 */
export async function giveOwnerlessFiles(type: ScopedType): Promise<void> {
  if ((await countOf(from(tableOf(GROUP)))) === 0) return;
  // An app without rich text has not had its other texts searched for files at start-up. They can
  // be trusted here, because no file is confidential while none has an owning group.
  const owned = from(tableOf(FILE)).whereNotNull(GROUP_COLUMN);
  if (recordedTexts().length === 0 && (await countOf(owned)) === 0) await recordAllTexts();
  const noteGrowth = statisticsKeeper();
  const groups = await readGroups();
  const homeOf = await readHomes(groups);
  let given = 0;
  for (const [group, ids] of await chooseGroups(groups, homeOf)) {
    for (const batch of batches(ids)) {
      await atomically(() => give(type, batch, group));
      await noteGrowth(ownerLink(type).table, batch.length);
    }
    given += ids.length;
  }
  await atomically(() => followFiles(homeOf));
  if (given > 0) host().log.info(`[tenancy] ${given} ownerless files were given to groups.`);
}
