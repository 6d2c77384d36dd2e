import { perApp } from '../host/host';
import { patch } from './patch';
import { LIFECYCLES } from './places';

// Steps between the database and the app's lifecycle hooks. They also run while those are disabled.

const BEFORE_WRITES = ['beforeCreate', 'beforeCreateMany', 'beforeUpdate', 'beforeUpdateMany'];
const AFTER_READS = ['afterFindOne', 'afterFindMany'];

type Step = (uid: string, params: any) => Promise<void>;

const steps = perApp((): Array<{ actions: string[]; step: Step }> => []);

/** For a write of the query builder, for which Strapi runs no lifecycle. */
export async function runRowSteps(action: string, uid: string, params: object): Promise<void> {
  for (const { actions, step } of steps()) if (actions.includes(action)) await step(uid, params);
}

function afterHooks(actions: string[], step: Step): void {
  steps().push({ actions, step });
  patch(LIFECYCLES, 'run', (original, action, uid, event, ...args) => {
    const running = original(action, uid, event, ...args);
    if (!actions.includes(action)) return running;
    return running.then((states: unknown) => step(uid, event.params).then(() => states));
  });
}

/** `step` gets the data of each write as the app's hooks have left it, and gives the data to store. */
export function beforeRowsAreWritten(step: (uid: string, data: unknown) => Promise<unknown>): void {
  afterHooks(BEFORE_WRITES, async (uid, params) => {
    const data = await step(uid, params.data);
    if (data !== params.data) params.data = data;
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

/** `step` gets the condition of each deletion as the app's hooks have left it. */
export function beforeRowsAreDeleted(step: (uid: string, where: any) => Promise<void>): void {
  afterHooks(['beforeDelete', 'beforeDeleteMany'], (uid, params) => step(uid, params.where));
}
