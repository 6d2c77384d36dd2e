import { totalmem } from 'node:os';

import { defineApp } from '../app';
import { takeSnapshot } from './snapshot';

/** An app takes up to 0.5 GB, so those that wait may fill a third of the memory. */
const MOST_IDLE = Math.min(16, Math.floor(totalmem() / 1.5e9));

/** Down to the pool's minimum, or the apps that wait would keep all of PostgreSQL's 100 between them. */
function closeSpareConnections(strapi) {
  const { pool } = strapi.db.connection.client;
  const { idleTimeoutMillis } = pool;
  pool.idleTimeoutMillis = 0;
  pool.check();
  pool.idleTimeoutMillis = idleTimeoutMillis;
}

/** Running apps, each lent to one file at a time. `options` are source text, and so comparable. */
export function createPool() {
  const all = new Set();
  /** The longest unused comes first. */
  const idle = [];
  const loans = new Map();
  let lastLoan = 0;

  async function discard(entry) {
    // Stopped halfway through its start, an app would go on to make its database and process.
    entry.stopped ??= entry.started.catch(() => undefined).then(entry.app.stop);
    await entry.stopped;
    all.delete(entry);
  }

  async function start(options) {
    const app = defineApp(eval(`(${options})`));
    const entry = { options, app, started: app.start().then(takeSnapshot) };
    all.add(entry);
    try {
      entry.snapshot = await entry.started;
      return entry;
    } catch (error) {
      await discard(entry);
      throw error;
    }
  }

  async function takeIdle(options) {
    const index = idle.findIndex((entry) => entry.options === options);
    if (index < 0) return undefined;
    const [entry] = idle.splice(index, 1);
    if (await entry.snapshot.isAlive()) return entry;
    await discard(entry);
    return takeIdle(options);
  }

  return {
    /** Starts a second app where the first is out on loan, since waiting would idle a core. */
    async borrow({ options }) {
      const entry = (await takeIdle(options)) ?? (await start(options));
      const loan = (lastLoan += 1);
      loans.set(loan, entry);
      const { url, folder, database } = entry.app;
      return { loan, url, folder, database: database.config };
    },

    run: ({ loan, code, args, withoutCaller }) =>
      loans.get(loan).app.runSource(code, args, withoutCaller),

    async giveBack({ loan }) {
      const entry = loans.get(loan);
      loans.delete(loan);
      if (!(await entry.snapshot.restore())) return discard(entry);
      await entry.app.run(closeSpareConnections);
      idle.push(entry);
      if (idle.length > MOST_IDLE) await discard(idle.shift());
    },

    close: () => Promise.all([...all].map(discard)),
  };
}
