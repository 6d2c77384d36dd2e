import type { Owner } from '../../common/owner';
import type { RowKey } from '../../common/rows';
import { isRowLocked } from '../../strapi/database/locks/rows';
import { tableOf, type Transaction } from '../../strapi/database/sql';
import { onUndo } from '../../strapi/database/transactions';
import { openWork } from '../../strapi/database/work';

// A write reads the owning group of each row that it locks. No other transaction can move or delete
// such a row, so the write's later checks need not read it again. A page with 40 pictures would
// otherwise send 80 more statements.

/** For each transaction, by uid and id. */
const known = new WeakMap<Transaction, Map<string, Map<number, Owner>>>();

onUndo((transaction) => known.delete(transaction));

function ownersIn(uid: string): Map<number, Owner> {
  const transaction = openWork()?.transaction;
  if (!transaction) return new Map();
  const types = known.get(transaction) ?? new Map<string, Map<number, Owner>>();
  const owners = types.get(uid) ?? new Map<number, Owner>();
  known.set(transaction, types.set(uid, owners));
  return owners;
}

/** Call with rows that were read after they were locked. */
export function noteLockedOwners(rows: Array<RowKey & Owner>): void {
  for (const row of rows) ownersIn(row.uid).set(row.id, row);
}

/** Call when this transaction moves or deletes rows of the type. */
export const forgetLockedOwners = (uid: string): void => ownersIn(uid).clear();

/** The owning group of a row that this transaction has locked. Undefined for any other row. */
export const lockedOwnerOf = (uid: string, id: number): Owner | undefined =>
  isRowLocked(tableOf(uid), id, 'use') ? ownersIn(uid).get(id) : undefined;
