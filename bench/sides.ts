import { defineApp } from '../tests/support/app';
import { createDatabase } from '../tests/support/database';
import { APPS } from './apps';
import {
  GROUPS_EACH,
  INDEXES_WITHOUT_PLUGIN,
  LARGE,
  rootGroupOf,
  SMALL,
  statementsFor,
} from './data';
import { OPTIONS } from './options';

export const progress = (message) =>
  console.error(`${new Date().toISOString().slice(11, 19)} ${message}`);

export async function load(database, name, statements) {
  await database.use((db) =>
    db.transaction(async (transaction) => {
      // Skips the foreign key checks, which would take most of the time. Needs a superuser.
      await transaction.raw(
        OPTIONS.client === 'postgres'
          ? 'set local session_replication_role = replica'
          : "set foreign_key_checks = 0, sql_mode = 'PIPES_AS_CONCAT'"
      );
      for (const sql of statements) {
        const result = await transaction.raw(sql);
        const rowCount = result.rowCount ?? result[0]?.affectedRows;
        if (rowCount > 50_000)
          progress(`${name}: ${rowCount} rows, ${sql.match(/(?:into|table) (\w+)/)[1]}`);
      }
    })
  );
}

/** Deriving rewrote every row once, which a table that grew through the plugin has not had. */
async function tidy(db, { rewrite }) {
  if (OPTIONS.client === 'postgres') {
    if (rewrite) await db.raw('vacuum full');
    return db.raw('vacuum analyze');
  }
  const [tables] = await db.raw('show tables');
  await db.raw('analyze table ??', [tables.flatMap(Object.values)]);
}

/** With the plugin the caller is in the root group; by hand, in all ten, which saves it the tree. */
async function callerOf(app, side, tenant) {
  const root = rootGroupOf(tenant);
  const user = await app.user(side === 'plugin' ? { documentId: `g${root}` } : undefined);
  if (side === 'handWritten') {
    const rows = Array.from({ length: GROUPS_EACH }, (_, index) => ({
      team_id: root + index,
      user_id: user.id,
    }));
    await app.database.use((db) => db('teams_users_lnk').insert(rows));
  }
  return { app, headers: user.headers };
}

/** Lends `use` the function that starts a side's app, on a filled database of its own. */
export async function withLoadedApps(use) {
  const apps = [];
  async function start(side, tenant, options = APPS[side]) {
    progress(`${side}: loading`);
    const app = defineApp({ ...options, database: await createDatabase(OPTIONS.client) });
    apps.push(app);
    await app.start();
    await load(app.database, side, [
      ...statementsFor(side, OPTIONS.organizations, tenant),
      ...(side === 'plugin' ? [] : INDEXES_WITHOUT_PLUGIN),
    ]);
    if (side !== 'plugin') return app.database.use((db) => tidy(db, {})).then(() => app.start());

    // The plugin derives the owners of the loaded rows now.
    const began = Date.now();
    const ticker = setInterval(
      () => progress(`${side}: ${app.log.trim().split('\n').at(-1)}`),
      15_000
    );
    await app.start().finally(() => clearInterval(ticker));
    app.firstStartSeconds = (Date.now() - began) / 1000;
    await app.database.use((db) => tidy(db, { rewrite: true }));
    return app.start();
  }

  try {
    return await use(start);
  } finally {
    for (const app of apps) {
      await app.stop();
      await app.options.database.drop();
    }
  }
}

export const withSides = (measure) =>
  withLoadedApps(async (start) => {
    const plugin = await start('plugin');
    const handWritten = OPTIONS.sides.includes('handWritten') && (await start('handWritten'));
    const sides = {};
    for (const [size, tenant] of Object.entries({ small: SMALL, large: LARGE })) {
      sides[size] = {
        plugin: await callerOf(plugin, 'plugin', tenant),
        alone: await callerOf(await start('alone', tenant), 'alone', tenant),
        ...(handWritten && { handWritten: await callerOf(handWritten, 'handWritten', tenant) }),
      };
    }
    return measure(sides);
  });
