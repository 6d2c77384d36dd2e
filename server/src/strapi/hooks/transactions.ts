import { captureContext, createSlot, outsideSteps } from '../app/context';
import { internals } from '../app/host';
import { dialect } from '../database/sql';
import { noteNestedContext, watchUndo } from '../database/transactions';
import { noteHook } from './trace';
import { wrap } from './wrap';

/** True in work that a commit set off, such as Strapi reading an entry again for its event. */
export const committed = createSlot<true>();

export function hookTransactions(): void {
  const { db } = internals();

  // Strapi runs commit callbacks in the context of whoever commits, which may be another scope
  // than the one that made the write.
  wrap(db, 'transaction', (original, work) => {
    if (!work) return original();
    return original((tools: any) => {
      noteNestedContext(tools.trx);
      return work({
        ...tools,
        onCommit(callback: () => void) {
          noteHook('commit');
          const isUndone = watchUndo(tools.trx);
          const restore = captureContext();
          let called = false;
          tools.onCommit(() => {
            // A transaction that starts in the context of a finished one inherits its callbacks.
            if (called || isUndone()) return;
            called = true;
            restore(() => outsideSteps(() => committed.run(true, callback)));
          });
        },
      });
    });
  });

  // A check made after waiting for a lock must see what the lock's last holder wrote. Under MySQL's
  // default, REPEATABLE READ, it would see the snapshot from before the wait.
  if (dialect() !== 'mysql') return;
  wrap(db.dialect, 'initialize', async (original, connection) => {
    await original(connection);
    const statement = 'set session transaction isolation level read committed';
    await db.connection.raw(statement).connection(connection);
  });
}
