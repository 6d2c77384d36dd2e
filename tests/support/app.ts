import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';

import { writeApp } from './app-files';
import { launch, logOf } from './app-process';
import { createDatabase, moveToSchema, ROOT } from './database';
import { allowEverything, fixturesFor } from './fixtures';

/** An app that is not started yet. Pass `database` to use one that the test made or shares. */
export function defineApp(initial = {}) {
  const app = {
    options: initial,

    get log() {
      return logOf(app);
    },

    /** Starts or restarts it on the same database, with these options changed. */
    async start(changes = {}) {
      await app.kill?.();
      app.options = { ...app.options, ...changes };
      const { database, schema, env, denied = [], permissions = true } = app.options;
      const isFirst = !app.url;
      mkdirSync(join(ROOT, '.tmp'), { recursive: true });
      app.folder ??= mkdtempSync(join(ROOT, '.tmp', 'app-'));
      const isEmpty = !app.database && !database;
      app.database ??= database ?? (await createDatabase());
      if (schema) await moveToSchema(app.database, schema);
      writeApp(app.folder, app.options, app.database);
      const { port } = await launch(app, { ...env, TEST_DATABASE_IS_EMPTY: isEmpty ? '1' : '' });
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
 * The options are those of `writeApp`, plus `env`, a PostgreSQL `schema`, and `denied`: prefixes of
 * actions that no role gets. `useSharedApp` saves the start, where the process stays as it is.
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
