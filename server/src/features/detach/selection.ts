import { groupBy } from '../../common/collections';
import type { OrganizationState } from '../../common/organization';
import { rowKeys } from '../../common/rows';
import { FILE, FOLDER, GROUP, isMedia, ORGANIZATION } from '../../common/uids';
import { ownersOf } from '../../core/ownership/entry-owners';
import { rowsOf } from '../../core/ownership/organization-rows';
import { inBatches, ownerLink } from '../../core/ownership/versions';
import { scopedTypes } from '../../core/plan/registry';
import type { ScopedType } from '../../core/plan/scoped-types';
import { from, run, tableOf } from '../../strapi/database/sql';
import { contentTypeSchemas } from '../../strapi/host/host';
import type { Organization } from '../../types';
import { type Ids, merged } from '../backup/reader/ids';
import { allIds, targetsOf } from '../backup/reader/lookups';
import { componentsOfRows, filesUsedBy, select, type Selection } from '../backup/reader/selection';
import { groupsIn } from '../organizations/groups';
import { libraryIds } from '../sharing/libraries';
import { platformRows } from './platform-rows';
import { sharedTypes } from './shared-types';

/** The rows to copy to the new database. A link is copied if both of its ends are. */
export interface Carried {
  /** Ascending ids by model. */
  rows: Ids;
  /** The organization's own rows among `rows`. */
  own: Selection;
  /** The organization's state before it was put into maintenance for the copy. */
  state: OrganizationState;
}

/** Returns one parent row for each of these rows, and prefers the parent's published version. */
async function parentsOf(type: ScopedType, ids: number[]): Promise<number[]> {
  const { table, sourceColumn, targetColumn } = ownerLink(type);
  const links = await inBatches<number, { child: number; id: number; at: unknown }>(ids, (batch) =>
    from(`${table} as l`)
      .join(`${tableOf(type.parent)} as p`, 'p.id', `l.${targetColumn}`)
      .select({ child: `l.${sourceColumn}`, id: 'p.id', at: 'p.published_at' })
      .whereIn(`l.${sourceColumn}`, batch)
  );
  return [...groupBy(links, ({ child }) => child).values()].map(
    (versions) => (versions.find(({ at }) => at !== null) ?? versions[0]).id
  );
}

/** A library's entries, with the groups and parent entries through which it owns them. */
async function libraryRows(library: number): Promise<Ids> {
  const found: Ids = new Map([
    [ORGANIZATION, [library]],
    [GROUP, (await groupsIn(library)).map(({ id }) => id)],
  ]);
  for (const type of scopedTypes().reverse()) {
    const rows = rowsOf(type, library);
    const offered = type.draftAndPublish ? rows.whereNotNull('published_at') : rows;
    const ids = [
      ...(found.get(type.uid) ?? []),
      ...(type.library ? await run<number[]>(offered.pluck('id')) : []),
    ];
    found.set(type.uid, ids);
    if (type.parent !== GROUP)
      found.set(type.parent, [...(found.get(type.parent) ?? []), ...(await parentsOf(type, ids))]);
  }
  return found;
}

export const openLibraries = async (): Promise<number[]> =>
  run(
    from(tableOf(ORGANIZATION))
      .whereIn('id', await libraryIds())
      .whereRaw(`coalesce(state, '') <> 'inactive'`)
      .pluck('id')
  );

const ownerless = async (uid: string, ids: number[]): Promise<number[]> =>
  [...(await ownersOf(rowKeys(uid, ids))).values()]
    .filter(({ organization }) => organization === null)
    .map(({ id }) => id);

/**
 * The ownerless files that these rows use, with their folders. Other ownerless files are not
 * copied, because they may be another tenant's uploads.
 */
async function ownerlessMediaOf(rows: Ids): Promise<Ids> {
  const entries = new Map([...rows].filter(([uid]) => !isMedia(uid) && contentTypeSchemas()[uid]));
  const files = await ownerless(FILE, [...(await filesUsedBy(entries))]);
  const folders = new Set<number>();
  let level = await targetsOf(FILE, 'folder', files);
  while (level.length > 0) {
    level = (await ownerless(FOLDER, level)).filter((id) => !folders.has(id));
    for (const id of level) folders.add(id);
    level = await targetsOf(FOLDER, 'parent', level);
  }
  return new Map([
    [FILE, files],
    [FOLDER, [...folders]],
  ]);
}

export async function selectCarried(
  organization: Organization,
  also: string[],
  state: OrganizationState
): Promise<Carried> {
  const own = await select(organization.id);
  const parts = [await platformRows(organization, own, also)];
  for (const library of await openLibraries()) parts.push(await libraryRows(library));
  for (const uid of sharedTypes(also).carried) parts.push(new Map([[uid, await allIds(uid)]]));

  const others = merged(...parts);
  const media = await ownerlessMediaOf(merged(others, own.rows));
  const entries = [...merged(others, media)].filter(([uid]) => contentTypeSchemas()[uid]);
  const components = await componentsOfRows(new Map(entries));
  return { rows: merged(others, own.rows, media, components), own, state };
}
