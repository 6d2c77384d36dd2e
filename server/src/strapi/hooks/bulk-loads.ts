import { currentTransaction, type Transaction } from '../database/sql';
import { patch } from './patch';
import { ENTITY_MANAGER, LIFECYCLES } from './places';

interface BulkLoadHooks {
  started(): void;
  /** The load is about to delete every row of a type. */
  clearing(uid: string): Promise<void>;
  /** `committed` resolves when the load's transaction has ended, one way or the other. */
  ended(committed: Promise<unknown>): void;
}

/**
 * Strapi's import and transfer switch lifecycles off while they write rows first and links later.
 * Nothing is consistent in between, and they switch them on again before they commit.
 */
export function hookBulkLoads(hooks: BulkLoadHooks): void {
  let transactions: Set<Transaction> | undefined;

  patch(LIFECYCLES, 'disable', (original) => {
    original();
    transactions ??= new Set();
    hooks.started();
  });
  patch(LIFECYCLES, 'enable', (original) => {
    original();
    const open = [...(transactions ?? [])].map(({ executionPromise }) => executionPromise);
    transactions = undefined;
    hooks.ended(Promise.allSettled(open));
  });

  async function note(method: string, uid: string, where: object | undefined): Promise<void> {
    const transaction = await currentTransaction();
    if (transaction) transactions?.add(transaction);
    if (method === 'deleteMany' && Object.keys(where ?? {}).length === 0) await hooks.clearing(uid);
  }
  for (const method of ['create', 'deleteMany']) {
    patch(ENTITY_MANAGER, method, (original, uid, params) =>
      transactions
        ? note(method, uid, params?.where).then(() => original(uid, params))
        : original(uid, params)
    );
  }
}
