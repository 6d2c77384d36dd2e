import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';

import { defineApp, withApp } from '../support/app';
import { names } from '../support/client';
import { command, runScript } from '../support/command';
import { CLIENT, createDatabase, databaseAt, ROOT, SERVERS } from '../support/database';
import { relation } from '../support/schemas';
import { describeOnPostgres, namesIn, rowSecurityApp, sql, twoTenants } from './app';

if (CLIENT !== 'postgres') {
  it('stops the start on a database without row security', () =>
    withApp({ config: { rowSecurity: true } }, (app) =>
      expect(app.start()).rejects.toThrow(`needs PostgreSQL, and this app's database is ${CLIENT}`)
    ));
}

const onServer = (statement) =>
  databaseAt({ client: 'postgres', connection: { ...SERVERS.postgres } }).use((db) =>
    db.raw(statement)
  );

const retyping = {
  async up(knex) {
    await knex.raw('alter table topics alter published_at type timestamptz');
    await knex.raw('alter table notes alter id type bigint');
    await knex.raw('alter table notes alter id type integer');
    await knex('notes').update({ name: knex.raw('upper(name)') });
    const { rows } = await knex.raw(
      `select qual from pg_policies where tablename = 'topics' and cmd = 'SELECT'`
    );
    globalThis.policyMeanwhile = rows[0]?.qual;
  },
};

describeOnPostgres('for an ordinary owner, in a schema of its own', () => {
  const account = `owner_${randomBytes(4).toString('hex')}`;
  const role = `tenancy_${account}_in_cms`;
  let app, database, own, world;
  const asAdministrator = (statement) => database.use(async (db) => (await db.raw(statement)).rows);
  const audit = async () =>
    (await app.service('audit', 'run')).findings.map(({ code, examples }) => [code, examples]);

  beforeAll(async () => {
    database = await createDatabase();
    await onServer(`create role ${account} login password '${account}'`);
    await onServer(`alter database ${database.config.connection.database} owner to ${account}`);
    const connection = { ...database.config.connection, user: account, password: account };
    own = databaseAt({ client: 'postgres', connection });
    app = defineApp({ ...rowSecurityApp, database: own, schema: 'cms' });
  });
  afterAll(async () => {
    await app.stop();
    await database.drop();
    await onServer(`drop role if exists ${role}, ${account}, ${account}_reader`);
  });

  it('prints the SQL for an administrator, and starts once that has run', async () => {
    const { message } = await app.start().catch((error) => error);
    const printed = message.slice(message.indexOf('\n'));
    expect(printed).toContain(`create role "${role}" nologin;`);

    // An account that may create tables in the schema, and does not own it.
    await asAdministrator(
      `alter schema cms owner to current_user; grant usage, create on schema cms to ${account}`
    );
    await asAdministrator(printed.replace(/grant usage.*/, ''));
    await expect(app.start()).rejects.toThrow(`grant usage on schema "cms" to "${role}";`);
    await asAdministrator(`grant usage on schema cms to ${role}`);
    await app.start();
    world = await twoTenants(app);

    expect([await namesIn(world.acme, 'notes'), await audit()]).toEqual([['acme'], []]);
  });

  it('leaves all rows to pg_dump, strapi export, the commands and other accounts', async () => {
    const { host, port, database: name } = own.config.connection;
    const dump = execFileSync('pg_dump', ['-h', host, '-p', String(port), '-U', account, name], {
      env: { ...process.env, PGPASSWORD: account },
      maxBuffer: 2 ** 26,
    });
    expect(/^COPY cms\.notes .*?^\\\.$/ms.exec(String(dump))[0]).toMatch(/\tacme\t.*\tglobex\t/s);

    const strapi = join(ROOT, 'node_modules/@strapi/strapi/bin/strapi.js');
    const exported = await runScript(app, strapi, [
      'export',
      '--no-encrypt',
      '--no-compress',
      '-f',
      'all',
    ]);
    expect([exported.status, existsSync(join(app.folder, 'all.tar'))]).toEqual([0, true]);
    expect(stripVTControlCharacters(exported.stdout)).toMatch(/api::note\.note\D+2\b/);

    const archived = await command(app, 'export', world.globex.slug, 'one.tar.gz', '--json');
    expect(archived.json.entries).toEqual({ 'api::note.note': 1 });

    const reader = `${account}_reader`;
    await asAdministrator(
      `create role ${reader}; grant usage on schema cms to ${reader}; grant select on cms.notes to ${reader}`
    );
    const [, { rows }] = await database.use((db) =>
      db.raw(`set role ${reader}; select name from cms.notes`)
    );
    expect(names(rows)).toEqual(['acme', 'globex']);
  }, 300_000);

  it('keeps the running app’s policies when a command runs under another account', async () => {
    const administrator = {
      ...own.config,
      connection: {
        ...own.config.connection,
        ...SERVERS.postgres,
        database: own.config.connection.database,
      },
    };
    writeFileSync(
      join(app.folder, 'config/database.js'),
      `module.exports = ${JSON.stringify({ connection: administrator })};`
    );

    expect((await command(app, 'audit')).status).toBe(0);
    expect(await namesIn(world.acme, 'notes')).toEqual(['acme']);
  });

  it('gives tenants the tables that the app makes later', async () => {
    await sql(app, 'create table visits (id serial, name text)');

    expect(await sql(world.acme, `insert into visits (name) values ('first')`)).toMatchObject({
      rowCount: 1,
    });
  });

  it('has the audit report a table without policies, and a view past them', async () => {
    const [{ policyname }] = await asAdministrator(
      `select policyname from pg_policies where tablename = 'posts' and cmd = 'SELECT'`
    );
    await sql(
      app,
      `alter table notes disable row level security; alter policy ${policyname} on posts using (true)`
    );
    await sql(
      app,
      'create view open as select name from topics; create view above with (security_invoker) as select * from open'
    );
    await sql(app, 'create view closed with (security_invoker) as select name from topics');
    const found = await audit();
    await sql(app, 'drop view above, open, closed');

    expect(found).toEqual([
      ['NO_ROW_SECURITY', ['notes', 'posts']],
      ['VIEW_PAST_ROW_SECURITY', ['above', 'open']],
    ]);
  });

  it('lets a migration and the schema sync change what the policies name, and repairs them', async () => {
    const { note, post, tag } = rowSecurityApp.types;
    // Drops the type that a link table's policy names, and gives another link table a new column.
    const attributes = {
      ...note.attributes,
      tags: relation('manyToMany', 'post'),
      topics: undefined,
    };
    await app.start({
      types: { note: { ...note, attributes }, post, tag },
      files: { 'database/migrations/1-retype.js': retyping },
    });

    expect(await app.run(() => globalThis.policyMeanwhile)).toContain('published_at IS NOT NULL');
    expect([await namesIn(world.acme, 'notes'), await audit()]).toEqual([['ACME'], []]);
    expect(await asAdministrator(`select to_regclass('cms.topics') as gone`)).toEqual([
      { gone: null },
    ]);
  });

  it('refuses to serve where its SQL goes past the policies', async () => {
    const pastThePlugin = {
      bootstrap({ strapi }) {
        const { client } = strapi.db.connection;
        client.releaseConnection = (connection) => client.destroyRawConnection(connection);
        client.acquireConnection = async () => {
          const connection = await client.acquireRawConnection();
          await connection.query('set search_path to cms');
          return connection;
        };
      },
    };

    await expect(app.start({ files: { 'src/index.js': pastThePlugin } })).rejects.toThrow(
      `row security does not hold (raw SQL ran as "${account}")`
    );
  });

  it('refuses a role that the policies would not apply to', async () => {
    await expect(
      app.start({ files: {}, config: { rowSecurity: { role: account } } })
    ).rejects.toThrow(`cannot use the role "${account}"`);
  });

  it('removes its policies when switched off, and keeps the app’s own row security', async () => {
    await asAdministrator('create policy theirs on cms.posts using (false)');

    await app.start({ config: { rowSecurity: false } });

    expect(await asAdministrator('select policyname from pg_policies')).toEqual([
      { policyname: 'theirs' },
    ]);
    expect(await asAdministrator('select relname from pg_class where relrowsecurity')).toEqual([
      { relname: 'posts' },
    ]);
    expect(await namesIn(world.acme, 'notes')).toEqual(['ACME', 'GLOBEX']);
  });

  it('opens to tenants, and to nobody else, what the app’s own row security closes', async () => {
    await asAdministrator('alter table cms.tags enable row level security');
    await app.start({ config: rowSecurityApp.config });
    await world.acme.create('tags', { name: 'shared' });
    expect(await namesIn(world.acme, 'tags')).toEqual(['shared', 'shared']);
    await world.acme.create('posts', { name: 'open' });

    const reader = `${account}_reader`;
    const [, , { rows }] = await database.use((db) =>
      db.raw(`grant select on cms.posts to ${reader}; set role ${reader}; select from cms.posts`)
    );

    expect([rows, await namesIn(world.acme, 'posts')]).toEqual([[], ['open', 'open']]);
  });
});
