import { createHash } from 'node:crypto';

import map from 'lodash/map.js';

import { batches, groupBy, unique } from '../../common/collections';
import { ACTIVITY, API_TOKEN, GROUP, ORGANIZATION, WEBHOOK_DELIVERY } from '../../common/uids';
import { linksFrom, type StoredLink } from '../../strapi/database/link-rows';
import type { RowRef } from '../../strapi/database/pages';
import { relationsOf } from '../../strapi/database/relations';
import { inSnapshot } from '../../strapi/database/snapshot';
import { schemaOf } from '../../strapi/host/host';
import type { Organization } from '../../types';
import { readPage } from '../backup/reader';
import { contains, merged } from '../backup/reader/ids';
import { rowsWhere, targetsOf } from '../backup/reader/lookups';
import { select, type Selection } from '../backup/reader/selection';
import { recordRows, tokenRows } from './platform-rows';

// Digests reveal a write that maintenance mode did not stop, such as one by a cron job. The new
// database stores them, and a later release may compare them, so their format must not change.

const PAGE_SIZE = 200;

type Digests = Record<string, string>;

/** Columns that the digests ignore, because the detach itself or using a token changes them. */
const PASSING: Record<string, object> = {
  [ORGANIZATION]: { state: null, updated_at: null },
  [API_TOKEN]: { last_used_at: null, updated_at: null },
};

/**
 * A shared or library entry is described by its documentId, because it gets a new id each time it
 * is published.
 */
async function describeLinks(own: Selection, links: StoredLink[]): Promise<string[]> {
  const described: string[] = [];
  for (const [type, same] of groupBy(links, (link) => link.type)) {
    const others = map(same, 'target').filter((id) => !contains(own.rows, type, id));
    const rows = schemaOf(type)?.options?.draftAndPublish
      ? await rowsWhere<RowRef>(type, 'id', others, { id: 'id', documentId: 'document_id' })
      : [];
    const names = new Map(rows.map(({ id, documentId }) => [id, documentId]));
    for (const { source, target } of same)
      described.push([source, type, names.get(target) ?? target].join());
  }
  return described.sort();
}

async function digestOf(own: Selection, uid: string, ids: number[]): Promise<string> {
  const hash = createHash('sha256');
  for (const batch of batches(ids, PAGE_SIZE)) {
    const { rows } = await readPage(uid, batch);
    hash.update(JSON.stringify(rows.map((row) => ({ ...row, ...PASSING[uid] }))));
  }
  for (const relation of relationsOf(uid).filter(({ inColumn }) => !inColumn)) {
    for (const batch of batches(ids))
      hash.update(JSON.stringify(await describeLinks(own, await linksFrom(relation, batch))));
  }
  return hash.digest('hex');
}

/**
 * One digest per type, of the organization's rows and tokens and of the links that start at them.
 */
export async function digestsOf({ documentId }: Organization, own: Selection): Promise<Digests> {
  const digests: Digests = {};
  const groups = own.owned.get(GROUP) ?? [];
  const records = await recordRows(documentId, groups);
  // Logs change meanwhile, through the detach itself, pruning and retries.
  for (const log of [ACTIVITY, WEBHOOK_DELIVERY]) records.delete(log);
  const tokens = await tokenRows(records, await targetsOf(GROUP, 'adminUsers', groups));
  for (const [uid, ids] of merged(records, tokens, own.owned))
    digests[uid] = await digestOf(own, uid, ids);
  return digests;
}

export async function changedTypes(organization: Organization, before: Digests): Promise<string[]> {
  const now = await inSnapshot(async () => digestsOf(organization, await select(organization.id)));
  return unique(Object.keys({ ...before, ...now })).filter((uid) => before[uid] !== now[uid]);
}
