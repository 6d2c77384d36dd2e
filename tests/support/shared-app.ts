import { once } from 'node:events';
import { request } from 'node:http';
import { json } from 'node:stream/consumers';

import { source } from './app-files';
import { logOf, toError } from './app-process';
import { databaseAt } from './database';
import { fixturesFor } from './fixtures';

async function askLender(action, input) {
  const socketPath = process.env.TENANCY_LENDER_SOCKET;
  const sent = request({ socketPath, method: 'POST', agent: false });
  const [response] = await once(sent.end(JSON.stringify({ action, ...input })), 'response');
  const { result, error } = await json(response);
  if (error) throw toError(error);
  return result;
}

/**
 * Like `useApp`, but files with equal options take turns on one running Strapi. Each has it alone,
 * and finds its database, files and log as they were after the start.
 *
 * A file that restarts the app, edits its source or replaces its functions needs `useApp`.
 */
export function useSharedApp(options) {
  let loan;
  const app = {
    options,
    get log() {
      return logOf(app);
    },
    run: (fn, ...args) => askLender('run', { loan, code: source(fn), args }),
    runWithoutCaller: (fn, ...args) =>
      askLender('run', { loan, code: source(fn), args, withoutCaller: true }),
  };
  beforeAll(async () => {
    const lent = await askLender('borrow', { options: source(options) });
    loan = lent.loan;
    Object.assign(app, { url: lent.url, folder: lent.folder, database: databaseAt(lent.database) });
  });
  afterAll(() => loan && askLender('giveBack', { loan }));
  return Object.assign(app, fixturesFor(app));
}
