import { createHash } from 'node:crypto';

import { ascending, positionOf } from '../../rules/archive/positions';
import { batches, unique } from '../../rules/collections';
import { GROUP, ORGANIZATION } from '../../rules/uids';
import { schemaOf } from '../../strapi/app/host';
import { relationsOf } from '../../strapi/database/relations';
import { inSnapshot } from '../../strapi/database/snapshot';
import { from, run } from '../../strapi/database/sql';
import { ownIds, select, type Selection } from '../backup/export/selection';
import { valuesWhere } from './ids';
import { storedPages } from './pages';
import { recordRows } from './platform-rows';

// To notice a write that the organization's state did not stop, such as a job's.

type Digests = Record<string, string>;

async function* linksOf(own: Selection, uid: string, ids: number[]): AsyncGenerator<string[]> {
  for (const relation of relationsOf(uid).filter(({ inColumn }) => !inColumn)) {
    const { table, where, sourceColumn, targetColumn, typeColumn, target } = relation;
    for (const batch of batches(ids)) {
      const rows = await run<Array<Record<string, number>>>(
        from(table).where(where).whereIn(sourceColumn, batch)
      );
      yield rows
        .map((row) => {
          const type = target ?? String(row[typeColumn as string]);
          // A shared or lent entry gets a new id each time that it is published.
          const isLasting =
            !schemaOf(type)?.options?.draftAndPublish ||
            positionOf(own.rows.get(type), row[targetColumn]) !== undefined;
          return [row[sourceColumn], type, isLasting && row[targetColumn]].join();
        })
        .sort();
    }
  }
}

/** By type, of the organization's rows and of the links that start at them. */
export async function digestsOf(own: Selection): Promise<Digests> {
  const digests: Digests = {};
  const [documentId] = await valuesWhere<string>(
    ORGANIZATION,
    'id',
    ownIds(own, ORGANIZATION),
    'documentId'
  );
  const all = await recordRows(documentId, ownIds(own, GROUP));
  for (const uid of own.rows.keys()) all.set(uid, ownIds(own, uid));
  for (const [uid, listed] of all) {
    const ids = ascending([...listed]);
    const hash = createHash('sha256');
    // Moving changes these itself.
    const except = uid === ORGANIZATION ? { state: null, updated_at: null } : {};
    for await (const { rows } of storedPages(uid, ids))
      hash.update(JSON.stringify(rows.map((row) => ({ ...row, ...except }))));
    for await (const links of linksOf(own, uid, ids)) hash.update(JSON.stringify(links));
    if (ids.length > 0) digests[uid] = hash.digest('hex');
  }
  return digests;
}

export async function changedTypes(organization: number, before: Digests): Promise<string[]> {
  const now = await inSnapshot(async () => digestsOf(await select(organization)));
  return unique(Object.keys({ ...before, ...now })).filter((uid) => before[uid] !== now[uid]);
}
