import { createHash } from 'node:crypto';

import { inBatches } from '../../core/ownership/versions';
import { ascending, positionOf } from '../backup/reader/ids';
import { batches, groupBy, unique } from '../../common/collections';
import { API_TOKEN, GROUP, ORGANIZATION } from '../../common/uids';
import { schemaOf } from '../../strapi/host/host';
import { relationsOf } from '../../strapi/database/relations';
import { inSnapshot } from '../../strapi/database/snapshot';
import { from, run, tableOf } from '../../strapi/database/sql';
import type { Organization } from '../../types';
import { ownIds, select, type Selection } from '../backup/reader/selection';
import { targetsOf } from './ids';
import { storedPages } from './pages';
import { recordRows, tokenRows } from './platform-rows';

// To notice a write that the organization's state did not stop, such as a job's.

type Digests = Record<string, string>;

/** What moving, and the mere use of a token, change. */
const PASSING: Record<string, object> = {
  [ORGANIZATION]: { state: null, updated_at: null },
  [API_TOKEN]: { last_used_at: null, updated_at: null },
};

/** A shared or lent entry gets a new id each time that it is published, so its document stands for it. */
async function lastingNames(
  own: Selection,
  type: string,
  ids: number[]
): Promise<Map<number, string>> {
  const others = ids.filter((id) => positionOf(own.rows.get(type), id) === undefined);
  if (others.length === 0 || !schemaOf(type)?.options?.draftAndPublish) return new Map();
  const rows = await inBatches<number, { id: number; document_id: string }>(others, (batch) =>
    from(tableOf(type)).whereIn('id', batch).select('id', 'document_id')
  );
  return new Map(rows.map((row) => [row.id, row.document_id]));
}

async function* linksOf(own: Selection, uid: string, ids: number[]): AsyncGenerator<string[]> {
  for (const relation of relationsOf(uid).filter(({ inColumn }) => !inColumn)) {
    const { table, where, sourceColumn, targetColumn, typeColumn, target } = relation;
    for (const batch of batches(ids)) {
      const rows = await run<Array<Record<string, number>>>(
        from(table).where(where).whereIn(sourceColumn, batch)
      );
      const links: string[] = [];
      for (const [type, ofType] of groupBy(
        rows,
        (row) => target ?? String(row[typeColumn as string])
      )) {
        const names = await lastingNames(
          own,
          type,
          ofType.map((row) => row[targetColumn])
        );
        for (const { [sourceColumn]: source, [targetColumn]: id } of ofType)
          links.push([source, type, names.get(id) ?? id].join());
      }
      yield links.sort();
    }
  }
}

/** By type, of the organization's rows and tokens, and of the links that start at them. */
export async function digestsOf({ documentId }: Organization, own: Selection): Promise<Digests> {
  const digests: Digests = {};
  const groups = ownIds(own, GROUP);
  const records = await recordRows(documentId, groups);
  const tokens = await tokenRows(records, await targetsOf(GROUP, 'adminUsers', groups));
  const all = new Map([...records, ...tokens]);
  for (const uid of own.rows.keys()) all.set(uid, ownIds(own, uid));
  for (const [uid, listed] of all) {
    const ids = ascending([...listed]);
    const hash = createHash('sha256');
    for await (const { rows } of storedPages(uid, ids))
      hash.update(JSON.stringify(rows.map((row) => ({ ...row, ...PASSING[uid] }))));
    for await (const links of linksOf(own, uid, ids)) hash.update(JSON.stringify(links));
    if (ids.length > 0) digests[uid] = hash.digest('hex');
  }
  return digests;
}

export async function changedTypes(organization: Organization, before: Digests): Promise<string[]> {
  const now = await inSnapshot(async () => digestsOf(organization, await select(organization.id)));
  return unique(Object.keys({ ...before, ...now })).filter((uid) => before[uid] !== now[uid]);
}
