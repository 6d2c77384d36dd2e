import { defineApp } from '../tests/support/app';
import { createDatabase, databaseAt, SERVERS } from '../tests/support/database';
import { APPS } from './apps';
import { BRANCH, GROUPS_EACH, hasPlugin, LARGE, rootGroupOf, SMALL, statementsFor } from './data';
import { OPTIONS } from './options';

const { client, keep, organizations } = OPTIONS;

export const progress = (message) =>
  console.error(`${new Date().toISOString().slice(11, 19)} ${message}`);

/** Runs the statements in one transaction. It needs a superuser, to skip the foreign keys' checks. */
export const load = (database, statements) =>
  database.use((db) =>
    db.transaction(async (transaction) => {
      const run = async (all) => {
        for (const sql of all) await transaction.raw(sql);
      };
      if (client !== 'postgres')
        return run(["set foreign_key_checks = 0, sql_mode = 'PIPES_AS_CONCAT'", ...statements]);

      // Building an index afterwards is several times faster than filling it row by row.
      const { rows: indexes } = await transaction.raw(`
        select indexname, indexdef from pg_indexes
        where schemaname = 'public' and indexname not in (select conname from pg_constraint)`);
      await run([
        'set local session_replication_role = replica',
        "set local work_mem = '256MB'; set local maintenance_work_mem = '256MB'",
        ...indexes.map(({ indexname }) => `drop index "${indexname}"`),
        ...statements,
        ...indexes.map(({ indexdef }) => indexdef),
      ]);
    })
  );

export const analyze = (database) =>
  database.use(async (db) => {
    if (client === 'postgres') return db.raw('vacuum analyze');
    const [tables] = await db.raw('show tables');
    await db.raw('analyze table ??', [tables.flatMap(Object.values)]);
  });

/** With `--keep`, a database that an earlier run has filled is used again. */
async function databaseFor(side) {
  if (!keep) return createDatabase(client);
  const name = `tenancy_bench_${keep}_${side}_${organizations}`.toLowerCase();
  const kept = databaseAt({ client, connection: { ...SERVERS[client], database: name } });
  return kept
    .use((db) => db.raw('select 1'))
    .then(
      () => ({ ...kept, isFilled: true }),
      () => createDatabase(client, name)
    );
}

/** Unlike `Promise.all`, it leaves nothing running when one fails. */
async function together(apps, work) {
  const results = await Promise.allSettled(Object.entries(apps).map(work));
  const failure = results.find(({ status }) => status === 'rejected');
  if (failure) throw failure.reason;
}

/**
 * Gives `use` a running app for each of `definitions`, on a database of its own that `fill` has
 * filled. They start at the same moment, because a process's age changes its speed.
 */
export async function withApps(definitions, fill, use) {
  const apps = {};
  try {
    for (const [side, options] of Object.entries(definitions))
      apps[side] = defineApp({ ...options, database: await databaseFor(side) });
    await together(apps, async ([side, app]) => {
      if (!fill || app.options.database.isFilled) return;
      await app.start();
      await app.kill();
      progress(`${side}: loading`);
      await fill(app.database, side);
      app.database.isFilled = true;
    });
    progress('starting');
    await together(apps, ([, app]) => app.start());
    return await use(apps);
  } finally {
    for (const app of Object.values(apps)) {
      const { database } = app.options;
      await app.stop();
      if (!keep || !database.isFilled) await database.drop();
    }
  }
}

export async function fillSide(database, side) {
  await load(database, statementsFor(side, organizations));
  await analyze(database);
}

/** With the plugin a member is in the root group; by hand, in all ten, which saves it the tree. */
async function memberOf(app, side, root) {
  const user = await app.user(hasPlugin(side) ? { documentId: `g${root}` } : undefined);
  if (side === 'handWritten') {
    const rows = Array.from({ length: GROUPS_EACH }, (_, index) => ({
      team_id: root + index,
      user_id: user.id,
    }));
    await app.database.use((db) => db('teams_users_lnk').insert(rows));
  }
  return user.headers;
}

/** Strapi loads all of an editor's permissions for each request, so every side gets the same ones. */
const keepToOwnTypes = (strapi) =>
  strapi.db.query('admin::permission').deleteMany({
    where: { role: { name: { $startsWith: 'admin-' } }, subject: { $notContains: 'api::' } },
  });

/** The headers of each kind of caller that a side has. */
async function callersOf(app, side) {
  const root = rootGroupOf(SMALL);
  const small = await memberOf(app, side, root);
  const large = await memberOf(app, side, rootGroupOf(LARGE));
  if (side === 'handWritten') return { small, large };
  const editor = await app.admin({ group: hasPlugin(side) && { documentId: `g${root}` } });
  await app.run(keepToOwnTypes);
  return {
    small,
    large,
    branch: await memberOf(app, side, root + BRANCH.place),
    editor: { ...editor.headers, 'X-Tenant-ID': `tenant-${SMALL.organization}` },
  };
}

/** Gives `measure` the callers by kind and side, as in `sides.small.plugin`. */
export const withSides = (measure) =>
  withApps(
    Object.fromEntries(OPTIONS.sides.map((side) => [side, APPS[side]])),
    fillSide,
    async (apps) => {
      const sides = { small: {}, large: {}, branch: {}, editor: {} };
      for (const [side, app] of Object.entries(apps))
        for (const [kind, headers] of Object.entries(await callersOf(app, side)))
          sides[kind][side] = { app, headers, isAlone: APPS[side] === APPS.alone };
      return measure(sides);
    }
  );
