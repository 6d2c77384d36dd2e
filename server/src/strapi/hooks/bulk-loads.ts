import { internals } from '../app/host';
import { currentTransaction, type Transaction } from '../database/sql';
import { wrap } from './wrap';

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
  const { entityManager, lifecycles } = internals().db;
  let transactions: Set<Transaction> | undefined;

  wrap(lifecycles, 'disable', (original) => {
    original();
    transactions ??= new Set();
    hooks.started();
  });
  wrap(lifecycles, 'enable', (original) => {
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
    wrap(entityManager, method, (original, uid, params) =>
      transactions
        ? note(method, uid, params?.where).then(() => original(uid, params))
        : original(uid, params)
    );
  }
}
