import { ACCOUNT_KINDS, type AccountKind, GROUP } from '../../rules/uids';
import { perApp } from '../../strapi/app/host';
import { linkOf } from '../../strapi/database/links';
import { from, inTransaction, run } from '../../strapi/database/sql';
import { readStored, writeStored } from '../../strapi/database/store';

// Whether an admin account has ever been in a group. Going by today's members instead would open
// every tenant's entries to the last editor who leaves.

export const EDITOR_MARK = 'editors';

/** The mark is never taken back, so a process may keep a yes. It has to ask again after a no. */
const known = perApp(() => ({ marked: false }));

/** As of the last `refreshEditorMark`. */
export const hasEditorMark = (): boolean => known().marked;

/** Call in the transaction in which an account joins or leaves a group. */
export async function markMembership(kind: AccountKind): Promise<void> {
  // Read first, or every tenant's changes of members would wait for a lock on the one row.
  if (kind === 'adminUser' && !(await readStored(EDITOR_MARK)))
    await writeStored(EDITOR_MARK, true);
}

/** Also finds the members that an earlier version, a migration or plain SQL put in a group. */
export async function refreshEditorMark(): Promise<void> {
  // What a transaction sees may yet be rolled back.
  if (hasEditorMark() || inTransaction()) return;
  if (!(await readStored(EDITOR_MARK))) {
    const { table } = linkOf(GROUP, ACCOUNT_KINDS.adminUser.attribute);
    if (!(await run(from(table).first('id')))) return;
    await writeStored(EDITOR_MARK, true);
  }
  known().marked = true;
}
