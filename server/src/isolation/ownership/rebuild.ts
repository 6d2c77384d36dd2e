import { unique } from '../../rules/collections';
import type { OwnedType } from '../../rules/schema/owned-types';
import { host } from '../../strapi/app/host';
import { lockOrganizations } from '../../strapi/database/locks';
import { ORGANIZATION_COLUMN, refreshStatistics } from '../../strapi/database/owner-columns';
import { from, run, tableOf } from '../../strapi/database/sql';
import { atomically } from '../../strapi/database/transactions';
import { ownedTypes } from '../schema/registry';
import { derive, deriveDependants, type Move, staleOwners, storeOwners } from './derive';

const BATCH_SIZE = 500;
const PROGRESS_INTERVAL_MS = 2000;

/** The documentIds of a type in batches, in id order. One can come up in several batches. */
export async function* documentBatches(
  type: OwnedType,
  rows: 'all' | 'ownerless'
): AsyncGenerator<string[]> {
  for (let after = 0; ;) {
    const query = from(tableOf(type.uid))
      .select('id', 'document_id')
      .where('id', '>', after)
      .orderBy('id')
      .limit(BATCH_SIZE);
    const batch = await run<Array<{ id: number; document_id: string | null }>>(
      rows === 'all' ? query : query.whereNull(ORGANIZATION_COLUMN)
    );
    if (batch.length === 0) return;
    after = batch[batch.length - 1].id;
    yield unique(batch.map((row) => row.document_id)).filter((documentId) => documentId !== null);
  }
}

/** Other instances may be serving, so what is stale is derived again under the usual locks. */
export async function repair(
  type: OwnedType,
  documentIds: string[],
  update = derive
): Promise<number> {
  const stale = await staleOwners(type, documentIds);
  if (stale.length === 0) return 0;
  return atomically(async () => {
    await lockOrganizations(
      stale.flatMap((move) => [move.from.organization, move.to.organization])
    );
    return (await update(type, unique(stale.map(({ documentId }) => documentId)))).length;
  });
}

/**
 * The dependants of an ownerless entry are ownerless too, so their own type's turn finds them. That
 * keeps each transaction small. Only those of an entry with a wrong owner must follow it now.
 */
async function deriveInTurn(type: OwnedType, documentIds: readonly string[]): Promise<Move[]> {
  const moves = await staleOwners(type, documentIds);
  await storeOwners(type, moves);
  const corrected = moves
    .filter((move) => move.from.group !== null)
    .map(({ documentId }) => documentId);
  return moves.concat(await deriveDependants(type.uid, unique(corrected)));
}

/** Derives the owner of rows that lack one, and of every row of the types that are `suspect`. */
export async function rebuildOwners(suspect: (type: OwnedType) => boolean): Promise<void> {
  for (const type of ownedTypes()) {
    let checked = 0;
    let changed = 0;
    let reportedAt = Date.now();
    for await (const documentIds of documentBatches(type, suspect(type) ? 'all' : 'ownerless')) {
      changed += await repair(type, documentIds, deriveInTurn);
      checked += documentIds.length;
      if (Date.now() - reportedAt < PROGRESS_INTERVAL_MS) continue;
      reportedAt = Date.now();
      host().log.info(
        `[tenancy] ${type.uid}: ${checked} documents checked so far, ${changed} rows indexed by owner`
      );
    }
    if (changed === 0) continue;
    await refreshStatistics(tableOf(type.uid));
    host().log.info(`[tenancy] ${type.uid}: ${changed} rows indexed by owner`);
  }
}
