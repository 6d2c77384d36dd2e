import { patch } from './patch';
import { LIFECYCLES } from './places';

// Steps between the database and the app's lifecycle hooks. They also run while those are disabled.

const BEFORE_WRITES = ['beforeCreate', 'beforeCreateMany', 'beforeUpdate', 'beforeUpdateMany'];
const AFTER_READS = ['afterFindOne', 'afterFindMany'];

/** `step` gets the data of each write as the app's hooks have left it, and gives the data to store. */
export function beforeRowsAreWritten(step: (uid: string, data: unknown) => Promise<unknown>): void {
  patch(LIFECYCLES, 'run', (original, action, uid, event, ...args) => {
    const running = original(action, uid, event, ...args);
    if (!BEFORE_WRITES.includes(action)) return running;
    return running.then(async (states: unknown) => {
      const data = await step(uid, event.params.data);
      if (data !== event.params.data) event.params.data = data;
      return states;
    });
  });
}

/** `step` may change the populated rows of each read in place, before the app's hooks see them. */
export function afterRowsAreRead(step: (uid: string, rows: unknown) => Promise<void>): void {
  patch(LIFECYCLES, 'run', (original, action, uid, event, ...args) =>
    AFTER_READS.includes(action) && event.params?.populate
      ? step(uid, event.result).then(() => original(action, uid, event, ...args))
      : original(action, uid, event, ...args)
  );
}
