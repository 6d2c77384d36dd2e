import map from 'lodash/map.js';

import { batches, groupBy } from '../../../common/collections';
import { keyOf } from '../../../common/rows';
import { isMedia } from '../../../common/uids';
import { ownersOf } from '../../../core/ownership/entry-owners';
import { forgetOrphans } from '../../../core/ownership/orphans';
import { versionsOf } from '../../../core/ownership/versions';
import { scopedType } from '../../../core/plan/registry';
import { isTenantType } from '../../../core/plan/tenant-links';
import { deleteRows, deleteTraces } from '../../../strapi/database/delete-rows';
import { linksFrom, linksTo, type StoredLinkRow } from '../../../strapi/database/link-rows';
import { linksOf } from '../../../strapi/database/links';
import { documentIdsOf } from '../../../strapi/database/pages';
import { allRelations, type Relation, relationsOf } from '../../../strapi/database/relations';
import { from, run } from '../../../strapi/database/sql';
import { isComponent } from '../../../strapi/host/host';
import { deleteVersions, forgetTexts } from '../../purge/purge';
import { assertNoLibraryLinks, libraryLinksTo } from '../../sharing/in-use';
import { libraryIds } from '../../sharing/libraries';
import type { Manifest } from '../archive/format';
import { valuesWhere } from '../reader/lookups';
import { tally } from '../reader/lost-links';
import { linksStay } from './rules';
import type { Swap } from './swap';

/** The relations that hold the content of a model's rows, from whichever side they are stored. */
export const contentRelations = (manifest: Manifest, uid: string): Relation[] =>
  [...relationsOf(uid), ...linksOf(uid).filter(({ inverse }) => inverse)].filter(
    (relation) => !linksStay(manifest, relation)
  );

export async function deleteLinks(relation: Relation, links: StoredLinkRow[]): Promise<void> {
  const { table, sourceColumn, targetColumn, typeColumn, inColumn } = relation;
  const empty = {
    [sourceColumn === 'id' ? targetColumn : sourceColumn]: null,
    ...(typeColumn && { [typeColumn]: null }),
  };
  for (const ids of batches(map(links, 'id'))) {
    const rows = from(table).whereIn('id', ids);
    await run(inColumn ? rows.update(empty) : rows.delete());
  }
}

/**
 * The links that start at these rows and that an archive can hold. A link between two rows of the
 * organization counts on its owning side only. Other tenants' links to a library do not count.
 */
export async function contentLinks(
  organization: number,
  relation: Relation,
  ids: number[]
): Promise<StoredLinkRow[]> {
  const links = await linksFrom(relation, ids);
  const ends = links.map(({ type, target }) => ({ uid: type, id: target }));
  const tenants = ends.filter(({ uid }) => isTenantType(uid));
  const libraries = tenants.length > 0 ? await libraryIds() : [];
  const owners = await ownersOf(libraries.length > 0 ? tenants : []);
  return links.filter(({ type }, at) => {
    if (!isTenantType(type)) return true;
    const other = owners.get(keyOf(ends[at]))?.organization ?? organization;
    return other === organization ? !relation.inverse : libraries.includes(other);
  });
}

/** Takes the components and links from the rows that the archive is about to fill again. */
export async function clearUpdated({ load, organization }: Swap): Promise<void> {
  for (const [uid, all] of load.updated) {
    const type = scopedType(uid);
    for (const ids of batches(all)) {
      for (const relation of contentRelations(load.manifest, uid)) {
        const links = await contentLinks(organization, relation, ids);
        for (const [model, same] of groupBy(links, (link) => link.type))
          if (isComponent(model)) await deleteRows(model, map(same, 'target'));
        await deleteLinks(relation, links);
      }
      await forgetTexts(uid, ids);
      if (type) await forgetOrphans(type, await valuesWhere<string>(uid, 'id', ids, 'documentId'));
    }
  }
}

async function countLostLinks({ load }: Swap, uid: string, ids: number[]): Promise<void> {
  for (const relation of allRelations()) {
    if (relation.components || !linksStay(load.manifest, relation)) continue;
    const incoming = (relation.target ?? uid) === uid ? await linksTo(relation, uid, ids) : [];
    tally(load.lostLinks, relation, 'removed', incoming.length);
  }
}

/** Deletes rows as a purge does. It refuses if another organization links to one of them. */
export async function removeRows(swap: Swap, uid: string, all: number[]): Promise<void> {
  const type = scopedType(uid);
  await assertNoLibraryLinks(await libraryLinksTo(uid, async () => all));
  for (const ids of batches(all)) {
    const names = await valuesWhere<string>(uid, 'id', ids, 'documentId');
    const documentIds = documentIdsOf(names.map((documentId) => ({ documentId })));
    if (!isMedia(uid)) await countLostLinks(swap, uid, ids);
    await deleteVersions(uid, ids);
    const left = new Set(map(await versionsOf(uid, documentIds), 'documentId'));
    const gone = documentIds.filter((documentId) => !left.has(documentId));
    await deleteTraces(uid, gone);
    if (type) await forgetOrphans(type, gone);
  }
}
