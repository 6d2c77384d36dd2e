import { createHash } from 'node:crypto';

import map from 'lodash/map.js';
import omit from 'lodash/omit.js';
import sortBy from 'lodash/sortBy.js';

import { batches, groupBy } from '../../../common/collections';
import { FILE, GROUP, ORGANIZATION } from '../../../common/uids';
import { rowsOf } from '../../../core/ownership/organization-rows';
import { scopedTypes } from '../../../core/plan/registry';
import { pagesOf } from '../../../strapi/database/pages';
import { readValues } from '../../../strapi/database/table-rows';
import { isComponent } from '../../../strapi/host/host';
import type { TypeChanges } from '../../../types';
import { groupsIn } from '../../organizations/groups';
import { contains } from '../reader/ids';
import { valuesWhere } from '../reader/lookups';
import { contentLinks, contentRelations } from './clear';
import { isKeptType, type Swap } from './swap';

// The report compares the stored documents before and after the swap, so it says what happened.

/** By type and documentId, a number that changes with the document. Null for one that is kept. */
type Fingerprints = Map<string, Map<string, number | null>>;

/** Saving or publishing changes these, even if the content is the same. */
const INCIDENTAL = ['createdAt', 'updatedAt', 'publishedAt', 'firstPublishedAt'];

/** A number for each row that exists, from its values, its components and its links. */
async function fingerprintsOf(
  swap: Swap,
  uid: string,
  wanted: number[]
): Promise<Map<number, number>> {
  const found = new Map<number, number>();
  for (const ids of batches(await valuesWhere(uid, 'id', wanted))) {
    const rows = await readValues(uid, ids);
    const contents = new Map(
      ids.map((id, at): [number, unknown[]] => [
        id,
        [omit(rows[at], INCIDENTAL), !rows[at].publishedAt],
      ])
    );
    for (const relation of contentRelations(swap.load.manifest, uid)) {
      const links = await contentLinks(swap.organization, relation, ids);
      const components = new Map<string, Map<number, number>>();
      for (const [type, same] of groupBy(links, (link) => link.type))
        if (isComponent(type))
          components.set(type, await fingerprintsOf(swap, type, map(same, 'target')));
      for (const { source, type, target } of sortBy(links, 'order', 'type', 'target'))
        contents
          .get(source)
          ?.push(relation.attribute, type, components.get(type)?.get(target) ?? target);
    }
    for (const [id, content] of contents)
      found.set(id, createHash('sha1').update(JSON.stringify(content)).digest().readUIntBE(0, 5));
  }
  return found;
}

export async function takeFingerprints(swap: Swap): Promise<Fingerprints> {
  const { organization, surplus } = swap;
  const own = await fingerprintsOf(swap, ORGANIZATION, [organization]);
  const groups = await groupsIn(organization);
  const all: Fingerprints = new Map([
    [ORGANIZATION, new Map([['', own.get(organization) ?? null]])],
    [GROUP, new Map(groups.map(({ documentId }) => [documentId, null]))],
  ]);
  for (const type of scopedTypes()) {
    const { uid } = type;
    const documents = new Map<string, number | null>();
    all.set(uid, documents);
    // A file that the archive lacks is either kept or removed.
    const isKept = (id: number): boolean =>
      isKeptType(uid) || (uid === FILE && contains(surplus, uid, id));
    for await (const page of pagesOf(rowsOf(type, organization))) {
      const compared = map(page, 'id').filter((id) => !isKept(id));
      const rows = await fingerprintsOf(swap, uid, compared);
      for (const { id, documentId } of page)
        documents.set(
          documentId,
          isKept(id) ? null : (documents.get(documentId) ?? 0) + (rows.get(id) ?? 0)
        );
    }
  }
  return all;
}

export function changesBetween(
  { skipped }: Swap,
  before: Fingerprints,
  after: Fingerprints
): Record<string, TypeChanges> {
  const changes = [...after].map(([uid, now]): [string, TypeChanges] => {
    const old = before.get(uid) ?? new Map<string, number | null>();
    const counts = { added: 0, changed: 0, removed: 0, unchanged: 0, kept: 0 };
    for (const documentId of old.keys()) if (!now.has(documentId)) counts.removed += 1;
    for (const [documentId, fingerprint] of now) {
      if (!old.has(documentId)) counts.added += 1;
      else if (fingerprint === null) counts.kept += 1;
      else counts[fingerprint === old.get(documentId) ? 'unchanged' : 'changed'] += 1;
    }
    return [uid, { ...counts, skipped: skipped.get(uid)?.size ?? 0 }];
  });
  return Object.fromEntries(changes.filter(([, counts]) => Object.values(counts).some(Boolean)));
}
