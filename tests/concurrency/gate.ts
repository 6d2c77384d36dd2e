// Stops a write in its lifecycle hook, to see what can pass it and what has to wait.
import { setTimeout as sleep } from 'node:timers/promises';

import { CLIENT } from '../support/database';
import { uid } from '../support/schemas';

/** SQLite has one connection, so nothing runs side by side there. */
export const describeOnServers = CLIENT === 'sqlite' ? describe.skip : describe;

/** The app's `register`. Stops each write of a request with `X-Stop` once it has written a row. */
export function stopsWrites({ strapi }) {
  const gate = (globalThis.gate = { stopped: [], runs: [] });
  async function hook({ model, result }) {
    const request = strapi.requestContext.get();
    if (!request?.get('X-Stop') || !model.uid.match(request.get('X-Stop'))) return;
    gate.runs.push(result?.name);
    if (request.state.hasStopped) return;
    request.state.hasStopped = true;
    await new Promise((resolve) => gate.stopped.push(resolve));
  }
  strapi.db.lifecycles.subscribe({ afterCreate: hook, afterUpdate: hook, afterDelete: hook });
}

const LOCK_WAITS = {
  postgres: `select count(*) as n from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'`,
  mysql: `select count(*) as n from information_schema.innodb_trx t join information_schema.processlist p
    on p.id = t.trx_mysql_thread_id where p.db = database() and t.trx_state = 'LOCK WAIT'`,
};

async function until(isDone) {
  // MariaDB refreshes its list of transactions only if it was not read for 100 ms.
  while (!(await isDone())) await sleep(CLIENT === 'mysql' ? 120 : 20);
}

export function gateOf(app) {
  const stoppedCount = () => app.run(() => globalThis.gate.stopped.length);
  const lockWaits = () =>
    app.database.use(async (db) => {
      const result = await db.raw(LOCK_WAITS[CLIENT]);
      return Number((result.rows ?? result[0])[0].n);
    });

  /** Waits for `hasArrived`, unless the answer comes first. */
  async function reached(answer, hasArrived) {
    let early;
    answer.then((value) => (early = { value })).catch((value) => (early = { value }));
    await until(async () => early || (await hasArrived()));
    if (early) throw new Error(`It did not wait: ${JSON.stringify(early.value?.body ?? early)}`);
    return { answer };
  }

  return {
    /** Sends a request as `who`, and returns once it is stopped in its hook on `type`. */
    async stop(who, send, type = 'api::') {
      const before = await stoppedCount();
      const answer = send(who.with({ 'X-Stop': type }));
      return reached(answer, async () => (await stoppedCount()) > before);
    },

    /** Sends a request, and returns once it waits for a lock. */
    async blocked(send) {
      const before = await lockWaits();
      return reached(send(), async () => (await lockWaits()) > before);
    },

    /** The answer to a request, which must not wait for a lock. */
    async passes(answer) {
      let isDone = false;
      const done = answer.finally(() => (isDone = true));
      done.catch(() => undefined);
      await until(async () => {
        if (!isDone && (await lockWaits()) > 0) throw new Error('It waits for a lock.');
        return isDone;
      });
      return done;
    },

    /** Lets the stopped writes go on, and gives the answers of these requests. */
    async open(...pending) {
      await app.run(() => globalThis.gate.stopped.splice(0).forEach((resolve) => resolve()));
      return Promise.all(pending.map(({ answer }) => answer));
    },

    untilStopped: (count) => until(async () => (await stoppedCount()) >= count),

    /** The names of the rows for which a stopping hook has run since the last call. */
    runs: () => app.run(() => globalThis.gate.runs.splice(0)),
  };
}

export const statuses = (answers) => answers.map(({ status }) => status);

export const publish = (who, type, { documentId }) =>
  who.attempt(
    (strapi, uid, documentId) => strapi.documents(uid).publish({ documentId }),
    uid(type),
    documentId
  );
