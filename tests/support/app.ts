import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';

import { source, writeApp } from './app-files';
import { createDatabase, ROOT } from './database';
import { allowEverything, fixturesFor } from './fixtures';

const toError = (error) => Object.assign(new Error(error.message), error);

function launch(app, env) {
  const child = fork(join(__dirname, 'serve.cjs'), {
    cwd: app.folder,
    env: { ...process.env, NODE_ENV: 'test', STRAPI_TELEMETRY_DISABLED: 'true', ...env },
    execArgv: [],
    silent: true,
  });
  app.log = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (chunk) => {
      app.log += chunk;
      if (process.env.STRAPI_LOG) process.stderr.write(chunk);
    });
  }

  const waiting = new Map();
  const answerTo = (id) => new Promise((resolve, reject) => waiting.set(id, { resolve, reject }));
  child.on('message', ({ id, error, ...message }) => {
    if (error) waiting.get(id).reject(toError(error));
    else waiting.get(id).resolve(message);
    waiting.delete(id);
  });
  child.on('close', () =>
    waiting.forEach(({ reject }) => reject(new Error(`Strapi exited:\n${app.log}`)))
  );

  let lastId = 0;
  /** Runs `fn(strapi, ...args)` in the Strapi process, outside any request. */
  app.run = async (fn, ...args) => {
    const id = (lastId += 1);
    child.send({ id, code: source(fn), args });
    return (await answerTo(id)).result;
  };
  app.kill = async () => {
    if (child.exitCode === null && child.signalCode === null && child.kill('SIGKILL'))
      await once(child, 'exit');
  };
  return answerTo(undefined);
}

/** An app that is not started yet. Pass `database` to use one that the test made or shares. */
export function defineApp(initial = {}) {
  const app = {
    options: initial,

    /** Starts or restarts it on the same database, with these options changed. */
    async start(changes = {}) {
      await app.kill?.();
      app.options = { ...app.options, ...changes };
      const { database, env, denied = [], permissions = true } = app.options;
      const isFirst = !app.url;
      mkdirSync(join(ROOT, '.tmp'), { recursive: true });
      app.folder ??= mkdtempSync(join(ROOT, '.tmp', 'app-'));
      app.database ??= database ?? (await createDatabase());
      writeApp(app.folder, app.options, app.database);
      const { port } = await launch(app, env);
      app.url = `http://127.0.0.1:${port}`;
      if (permissions && (isFirst || changes.types || changes.denied))
        await app.run(allowEverything, denied);
      return app;
    },

    async stop() {
      await app.kill?.();
      if (!app.options.database) await app.database?.drop();
      if (app.folder) rmSync(app.folder, { recursive: true, force: true });
    },
  };
  return Object.assign(app, fixturesFor(app));
}

/**
 * A real Strapi, in a process and a database of its own, for the tests of a file or `describe`.
 * The options are those of `writeApp`, plus `denied`: prefixes of actions that no role gets.
 */
export function useApp(options) {
  const app = defineApp(options);
  beforeAll(() => app.start());
  afterAll(() => app.stop());
  return app;
}

/** An app for one test, which starts it by itself. */
export async function withApp(options, test) {
  const app = defineApp(options);
  try {
    await test(app);
  } finally {
    await app.stop();
  }
}
