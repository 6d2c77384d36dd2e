import { unique } from '../../rules/collections';
import type { OwnedType } from '../../rules/schema/owned-types';
import { host } from '../../strapi/app/host';
import { lockOrganizations } from '../../strapi/database/locks';
import { ORGANIZATION_COLUMN, refreshStatistics } from '../../strapi/database/owner-columns';
import { byIndexes } from '../../strapi/database/plans';
import { from, fromQuery, type Query, run, tableOf } from '../../strapi/database/sql';
import { atomically } from '../../strapi/database/transactions';
import { ownedTypes } from '../schema/registry';
import { derive, deriveDependants, type Move, staleOwners, storeOwners } from './derive';

const BATCH_SIZE = 500;
/** The rows of one transaction, for which other instances' writes may have to wait. */
const SPAN_SIZE = 5000;
const PROGRESS_INTERVAL_MS = 2000;

type Rows = 'all' | 'ownerless';

function rowsAfter(type: OwnedType, which: Rows, id: number): Query {
  const rows = from(tableOf(type.uid)).where('id', '>', id);
  return which === 'all' ? rows : rows.whereNull(ORGANIZATION_COLUMN);
}

/** The documentIds of a type in batches, in id order. One can come up in several batches. */
export async function* documentBatches(type: OwnedType, which: Rows): AsyncGenerator<string[]> {
  for (let after = 0; ;) {
    const batch = await run<Array<{ id: number; document_id: string | null }>>(
      rowsAfter(type, which, after).select('id', 'document_id').orderBy('id').limit(BATCH_SIZE)
    );
    if (batch.length === 0) return;
    after = batch[batch.length - 1].id;
    yield unique(batch.map((row) => row.document_id)).filter((documentId) => documentId !== null);
  }
}

const lockOwners = (moves: Move[]): Promise<boolean> =>
  lockOrganizations(moves.flatMap((move) => [move.from.organization, move.to.organization]));

const documentsOf = (moves: Move[]): string[] => unique(moves.map(({ documentId }) => documentId));

/** Other instances may be serving, so what is stale is derived again under the usual locks. */
export async function repair(type: OwnedType, documentIds: string[]): Promise<number> {
  const stale = await staleOwners(type, documentIds);
  if (stale.length === 0) return 0;
  return atomically(async () => {
    await lockOwners(stale);
    return (await derive(type, documentsOf(stale))).length;
  });
}

/** Rows of a type that have been settled, up to the id `last`. */
interface Span {
  last: number;
  checked: number;
  moves: Move[];
}

/** Settles the documents of the rows that follow a span. Undefined if there are none. */
async function settleNext(type: OwnedType, which: Rows, before: Span): Promise<Span | undefined> {
  const rest = (): Query => rowsAfter(type, which, before.last);
  const [{ last, checked }] = await run<Array<{ last: number | null; checked: number | string }>>(
    fromQuery(rest().select('id').orderBy('id').limit(SPAN_SIZE), 'span')
      .max({ last: 'id' })
      .count({ checked: '*' })
  );
  if (last === null) return undefined;

  // Most likely the same organizations again, which saves reading the rows a second time.
  await lockOwners(before.moves);
  let moves: Move[];
  do moves = await staleOwners(type, { rows: rest().where('id', '<=', last) });
  while (await lockOwners(moves));
  await storeOwners(type, moves);
  return { last, checked: Number(checked), moves };
}

/**
 * The dependants of an ownerless entry are ownerless too, so their own type's turn finds them. That
 * keeps each transaction small. Only those of an entry with a wrong owner must follow it now.
 */
const takeDependantsAlong = (type: OwnedType, moves: Move[] = []): Promise<Move[]> =>
  deriveDependants(type.uid, documentsOf(moves.filter((move) => move.from.group !== null)));

async function rebuildType(type: OwnedType, which: Rows): Promise<void> {
  const { log } = host();
  let span: Span | undefined = { last: 0, checked: 0, moves: [] };
  let [checked, changed, reportedAt] = [0, 0, Date.now()];
  while (span) {
    const before: Span = span;
    span = await atomically(async () => {
      const next = await byIndexes(() => settleNext(type, which, before));
      const followers = await takeDependantsAlong(type, next?.moves);
      checked += next?.checked ?? 0;
      changed += (next?.moves.length ?? 0) + followers.length;
      return next;
    });
    if (Date.now() - reportedAt < PROGRESS_INTERVAL_MS) continue;
    reportedAt = Date.now();
    log.info(`[tenancy] ${type.uid}: ${checked} rows checked so far, ${changed} indexed by owner`);
  }
  if (changed === 0) return;
  await refreshStatistics(tableOf(type.uid));
  log.info(`[tenancy] ${type.uid}: ${changed} rows indexed by owner`);
}

/** Derives the owner of rows that lack one, and of every row of the types that are `suspect`. */
export async function rebuildOwners(suspect: (type: OwnedType) => boolean): Promise<void> {
  for (const type of ownedTypes()) await rebuildType(type, suspect(type) ? 'all' : 'ownerless');
}
