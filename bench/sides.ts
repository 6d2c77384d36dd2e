import { defineApp } from '../tests/support/app';
import { createDatabase } from '../tests/support/database';
import { APPS } from './apps';
import { GROUPS_EACH, LARGE, rootGroupOf, SMALL, statementsFor } from './data';

export const progress = (message) =>
  console.error(`${new Date().toISOString().slice(11, 19)} ${message}`);

export async function load(database, name, statements) {
  await database.use((db) =>
    db.transaction(async (transaction) => {
      // Skips the foreign key checks, which would take most of the time. Needs a superuser.
      await transaction.raw('set local session_replication_role = replica');
      for (const sql of statements) {
        const { rowCount } = await transaction.raw(sql);
        if (rowCount > 50_000)
          progress(`${name}: ${rowCount} rows, ${sql.match(/(?:into|table) (\w+)/)[1]}`);
      }
    })
  );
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

/** Starts the four apps, each on a database of its own, and gives them to `measure`. */
export async function withSides(organizations, measure) {
  const apps = [];
  async function start(side, tenant) {
    progress(`${side}: loading`);
    const app = defineApp({ ...APPS[side], database: await createDatabase('postgres') });
    apps.push(app);
    await app.start();
    await load(app.database, side, statementsFor(side, organizations, tenant));
    await app.database.use((db) => db.raw('analyze'));

    // The plugin derives the owners of the loaded rows now.
    const began = Date.now();
    const ticker = setInterval(
      () => progress(`${side}: ${app.log.trim().split('\n').at(-1)}`),
      15_000
    );
    await app.start().finally(() => clearInterval(ticker));
    app.firstStartSeconds = (Date.now() - began) / 1000;
    // Deriving rewrote every row once, which a table that grew through the plugin has not had.
    await app.database.use(async (db) => {
      if (side === 'plugin') await db.raw('vacuum full');
      await db.raw('vacuum analyze');
    });
    return app.start();
  }

  try {
    const [plugin, handWritten] = [await start('plugin'), await start('handWritten')];
    const sides = {};
    for (const [size, tenant] of Object.entries({ small: SMALL, large: LARGE })) {
      sides[size] = {
        plugin: await callerOf(plugin, 'plugin', tenant),
        alone: await callerOf(await start('alone', tenant), 'alone', tenant),
        handWritten: await callerOf(handWritten, 'handWritten', tenant),
      };
    }
    return await measure(sides);
  } finally {
    for (const app of apps) {
      await app.stop();
      await app.options.database.drop();
    }
  }
}
