import { unique } from '../../common/collections';
import { lockExclusively } from '../../strapi/database/locks/organizations';
import { refreshStatistics } from '../../strapi/database/owner-columns';
import { byIndexes } from '../../strapi/database/plans';
import { fromQuery, type Query, run, tableOf } from '../../strapi/database/sql';
import { atomically } from '../../strapi/database/transactions';
import { refusalCodeOf } from '../../strapi/host/errors';
import { host } from '../../strapi/host/host';
import { dependantsOf, scopedTypes } from '../plan/registry';
import type { ScopedType } from '../plan/scoped-types';
import {
  deriveDependants,
  documentsOf,
  lockMovedRows,
  organizationsOf,
  staleOwners,
  storeOwners,
} from './derive';
import { type Rows, rowsAfter } from './repair';
import { ownerLink } from './versions';

/** How many rows one transaction handles. Other instances' writes may have to wait for it. */
const SPAN_SIZE = 5000;
/** Up to this many rows, any query plan is fast enough. */
const FEW_ROWS = 100;
const ATTEMPTS = 5;
const PROGRESS_INTERVAL_MS = 2000;

interface Span {
  rows: Query;
  count: number;
  last: number;
}

async function spanAfter(type: ScopedType, which: Rows, id: number): Promise<Span | undefined> {
  const next = rowsAfter(type, which, id).select('id').orderBy('id').limit(SPAN_SIZE);
  const ends = fromQuery(next, 'span').max({ last: 'id' }).count({ count: '*' });
  const [{ last, count }] = await atomically(() =>
    byIndexes(() => run<Array<{ last: number | null; count: number | string }>>(ends))
  );
  if (last === null) return undefined;
  return { rows: rowsAfter(type, which, id).where('id', '<=', last), count: Number(count), last };
}

interface Attempt {
  organizations: number[];
  /** How many rows changed. Undefined if nothing was tried, as an organization was not locked. */
  changed?: number;
}

/**
 * Corrects one span. It locks all organizations in one statement, since locking more of them later
 * could deadlock with a write.
 */
async function attempt(type: ScopedType, { rows }: Span, locks: number[]): Promise<Attempt> {
  await lockExclusively(locks);
  const moves = await byIndexes(() => staleOwners(type, { rows }));
  const organizations = organizationsOf(moves);
  if (unique([...locks, ...organizations]).length > locks.length) return { organizations };
  await byIndexes(() => storeOwners(type, moves));
  // The dependants of an ownerless entry are ownerless too, so they are found when their own type
  // is rebuilt. That keeps each transaction small. Only the dependants of an entry that had a wrong
  // owning group must be corrected here.
  const corrected = moves.filter((move) => move.from.group !== null);
  await lockMovedRows(type, corrected);
  const dependants = await deriveDependants(type.uid, documentsOf(corrected));
  return { organizations, changed: moves.length + dependants.length };
}

async function settle(type: ScopedType, span: Span, likely: number[]): Promise<Required<Attempt>> {
  for (let locks = likely, conflicts = 0; ;) {
    try {
      const { organizations, changed } = await atomically(() => attempt(type, span, locks));
      if (changed !== undefined) return { organizations, changed };
      locks = unique([...locks, ...organizations]);
    } catch (error) {
      conflicts += 1;
      if (refusalCodeOf(error) !== 'WRITE_CONFLICT' || conflicts === ATTEMPTS) throw error;
    }
  }
}

const tablesFrom = (type: ScopedType): string[] => [
  ...[tableOf(type.uid), ownerLink(type).table, tableOf(type.parent)],
  ...dependantsOf(type.uid).flatMap(tablesFrom),
];

async function analyzeOnce(tables: string[], analyzed: Set<string>): Promise<void> {
  for (const table of tables) {
    if (!analyzed.has(table)) await refreshStatistics(table);
    analyzed.add(table);
  }
}

async function rebuildType(type: ScopedType, which: Rows, analyzed: Set<string>): Promise<void> {
  const { log } = host();
  let span = await spanAfter(type, which, 0);
  // Statistics taken during a bulk load say that a table is empty, which is worse than having none.
  if (span && span.count > FEW_ROWS) await analyzeOnce(tablesFrom(type), analyzed);

  // A span usually has the same organizations as the one before. Locking those first saves reading
  // the span twice.
  let organizations: number[] = [];
  let [checked, changed, reportedAt] = [0, 0, Date.now()];
  for (; span; span = await spanAfter(type, which, span.last)) {
    const done = await settle(type, span, organizations);
    organizations = done.organizations;
    checked += span.count;
    changed += done.changed;
    if (Date.now() - reportedAt < PROGRESS_INTERVAL_MS) continue;
    reportedAt = Date.now();
    log.info(`[tenancy] ${type.uid}: ${checked} rows checked so far, ${changed} indexed by owner`);
  }
  if (changed === 0) return;
  await refreshStatistics(tableOf(type.uid));
  log.info(`[tenancy] ${type.uid}: ${changed} rows indexed by owner`);
}

/** Derives the owning group of ownerless rows, and of every row of the `suspect` types. */
export async function rebuildOwners(suspect: (type: ScopedType) => boolean): Promise<void> {
  const analyzed = new Set<string>();
  for (const type of scopedTypes())
    await rebuildType(type, suspect(type) ? 'all' : 'ownerless', analyzed);
}
