import { ORGANIZATION } from '../../../common/uids';
import { run, tableOf } from '../sql';
import { readStored, storeRows, writeStored } from '../store';
import { takeMissing } from './held';
import { enterAlone, enterOrganizations } from './presence';
import { holding, lockRows } from './rows';

type AppLock = 'lock';

/**
 * Makes changes to these organizations' groups, people and limits run one at a time, across all
 * instances, until the transaction ends. Writes to their content go on meanwhile. Tells whether it
 * took a new lock, in which case anything read before may have changed.
 */
export async function lockOrganizations(ids: Array<number | null>): Promise<boolean> {
  const entered = await enterOrganizations(ids);
  return (await lockRows(tableOf(ORGANIZATION), ids, 'change')) || entered;
}

/** Waits for every write to these organizations, of either kind, and holds up all others. */
export async function lockWhole(ids: Array<number | null>): Promise<boolean> {
  const entered = await enterAlone(ids);
  return (await lockOrganizations(ids)) || entered;
}

/** Reads groups, or records about them, with their organizations locked, so that they stay as read. */
export async function readLocked<Row extends { organization: number | null }>(
  read: () => Promise<Row[]>
): Promise<Row[]> {
  for (;;) {
    const rows = await read();
    if (!(await lockOrganizations(rows.map((row) => row.organization)))) return rows;
  }
}

async function lockStoreRow(name: AppLock): Promise<void> {
  await takeMissing({ kind: 'app' }, [name], async () => {
    const found = await run<unknown[]>(
      holding(storeRows().where({ name }).select('name'), 'change')
    );
    // A row that is not there locks nothing. Writing it takes the same lock.
    if (found.length === 0) await writeStored(name, true);
  });
}

/** For rules that span organizations, such as unique slugs. Take it before any organization's. */
export const lockApp = (): Promise<void> => lockStoreRow('lock');


/** In advance, because MySQL takes several who create one row at once for a deadlock. */
export async function createAppLocks(): Promise<void> {
  for (const name of ['lock'] satisfies AppLock[])
    if (!(await readStored(name))) await writeStored(name, true);
}
