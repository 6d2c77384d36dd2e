import { cpSync, existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';

import { useApp } from '../support/app';
import { names } from '../support/client';
import { command } from '../support/command';
import { CLIENT } from '../support/database';
import { ORGANIZATION } from '../support/fixtures';
import { relation, text, uid, userGroup } from '../support/schemas';
import { onDisk, statusAt, uploaded } from '../support/uploads';
import { detach, detachUntil, urlOf, useDestinations } from './detaching';

/** Given a file `pause`, the command stops while it copies the files, until `paused` is gone. */
const pausing = {
  register({ strapi }) {
    const fs = process.mainModule.require('node:fs');
    if (process.argv[2] !== 'detach') return;
    const pause = ({ task }) => {
      if (task !== 'file contents' || !fs.existsSync('pause')) return;
      fs.renameSync('pause', 'paused');
      const never = new Int32Array(new SharedArrayBuffer(4));
      while (fs.existsSync('paused')) Atomics.wait(never, 0, 0, 20);
    };
    const { run } = strapi.plugin('multi-tenant').service('detachment');
    strapi.plugin('multi-tenant').service('detachment').run = (input) =>
      run({ ...input, onProgress: (progress) => pause(progress) ?? input.onProgress(progress) });
  },
};

const ownTable = {
  async up(knex) {
    console.log('Running 1-ledger');
    await knex.schema.createTable('ledger', (table) => table.string('name'));
  },
};

const app = useApp({
  types: {
    tome: { attributes: { body: { type: 'text' } } },
    note: {
      tenancy: { scoped: true },
      attributes: {
        name: text,
        userGroup,
        cover: { type: 'media' },
        tag: relation('manyToOne', 'tag'),
      },
    },
    tag: { draftAndPublish: true, attributes: { name: text } },
  },
  config: { storagePrefix: true },
  files: { 'src/index.js': pausing, 'database/migrations/1-ledger.js': ownTable },
});
const places = useDestinations();

async function customer(name) {
  const { userGroups, ...organization } = await app.service('organization', 'provision', { name });
  const member = await app.token(userGroups[0]);
  const cover = await uploaded(member, `${name}.txt`);
  await member.create('notes', { name, cover: cover.id });
  const folder = join(app.folder, name);
  const destination = await places.database(CLIENT);
  destination.flags.push('--files', join(folder, 'uploads'), '--run-migrations');
  const { documentId } = organization;
  const state = async () => (await app.documents(ORGANIZATION, 'findOne', { documentId })).state;
  return { organization, member, cover, folder, destination, state };
}

it('can be killed while it prepares and while it copies, and run again', async () => {
  const { organization, member, cover, folder, destination, state } = await customer('Killed');

  await app.database.use((db) => db.schema.alterTable('notes', (table) => table.integer('added')));
  await app.run((strapi) => strapi.store.set({ type: 'core', name: 'crm', key: 'key', value: 1 }));
  // More than MariaDB takes in one statement.
  const body = 'x'.repeat(1_000_000);
  for (let count = 0; count < 20; count += 1)
    await app.run(
      (strapi, data) =>
        strapi
          .documents('api::tome.tome')
          .create({ data })
          .then(() => 0),
      { body }
    );

  await detachUntil(app, organization, destination, (log) => log.includes('1-ledger'));
  expect(await state()).toBe('active');
  await detachUntil(app, organization, destination, (log) => log.includes(uid('note')));
  expect([await state(), names(await member.read('notes'))]).toEqual(['maintenance', ['Killed']]);
  const moved = places.app(app, destination);
  await expect(moved.start()).rejects.toThrow('has not finished filling this database');

  app.options.env = { TENANCY_DETACH_URL: urlOf(destination) };
  const { json } = await command(app, 'detach', 'killed', ...destination.flags.slice(2), '--json');
  delete app.options.env;
  expect(json).toMatchObject({
    state: 'active',
    copiedBefore: false,
    left: { tables: ['ledger', 'notes.added'], settings: ['core_crm_key'] },
  });

  await expect(places.app(app, destination, {}).start()).rejects.toThrow(
    'with the same JWT_SECRET and ADMIN_JWT_SECRET'
  );
  await moved.start();
  cpSync(folder, join(moved.folder, 'public'), { recursive: true });
  const [note] = await member.on(moved).read('notes', { populate: 'cover' });
  expect([await statusAt(moved, note.cover.url), Object.keys(onDisk(moved)).length]).toEqual([
    200, 1,
  ]);
  const firstComer = {
    email: 'first@example.test',
    firstname: 'First',
    password: 'Any-password-1',
  };
  expect(
    (await moved.visitor.send('POST', '/admin/register-admin', { body: firstComer })).code
  ).toBe('PLATFORM_ONLY');

  // The new app has its own copy of the file.
  await app.service('organization', 'purge', { organization: organization.documentId });
  expect(Object.keys(onDisk(app)).join()).not.toContain(cover.hash);
}, 600_000);

it('reopens the organization if it changes during the copy, and never takes an outdated copy', async () => {
  const { organization, member, destination, state } = await customer('Busy');
  writeFileSync(join(app.folder, 'pause'), '');
  const copying = detach(app, organization, destination, '--json');
  const paused = join(app.folder, 'paused');
  while (!existsSync(paused)) await setTimeout(50);
  await app.database.use((db) => db('notes').update({ name: 'By a job' }));
  rmSync(paused);
  const disturbed = await copying;
  expect([disturbed.json.error?.code, await state()]).toEqual(['COPY_DIFFERS', 'active']);

  expect((await detach(app, organization, destination)).status).toBe(0);
  const elsewhere = await detach(
    app,
    organization,
    await places.database(CLIENT),
    ...destination.flags.slice(2)
  );
  expect(elsewhere.stderr).toContain('has been copied to another database');
  const more = await detach(app, organization, destination, '--with', 'strapi::core-store');
  expect(more.stderr).toContain('cannot be added to');

  const { documentId } = organization;
  await app.documents(ORGANIZATION, 'update', { documentId, data: { state: 'active' } });
  await member.create('notes', { name: 'After reopening' });
  const stale = await detach(app, organization, destination, '--address', 'https://busy.example');
  expect([stale.stderr, await state()]).toEqual([
    expect.stringContaining('holds an earlier copy'),
    'active',
  ]);
}, 600_000);

it('names a changed token or link after the copy, and not the use of either', async () => {
  const { organization, member, destination } = await customer('Keyed');
  const tag = (action, params) =>
    app.documents(uid('tag'), action, { ...params, status: 'published' });
  const [first, second] = [await tag('create', { data: {} }), await tag('create', { data: {} })];
  const note = await member.create('notes', { tag: first.documentId });
  const token = (data) =>
    app.database.use((db) => db('strapi_api_tokens').where({ id: member.id }).update(data));
  const changedSince = async () =>
    (await detach(app, organization, destination, '--json')).json.changedSince;
  await token({ last_used_at: null });
  await changedSince();

  await member.read('notes');
  await tag('update', { documentId: first.documentId, data: { name: 'Published again' } });
  expect(await changedSince()).toEqual([]);

  await token({ access_key: 'regenerated' });
  await app.database.use(async (db) => {
    const idsOf = ({ documentId }) =>
      db('tags').where({ document_id: documentId }).orderBy('id').pluck('id');
    const others = await idsOf(second);
    for (const id of await idsOf(first))
      await db('notes_tag_lnk')
        .where({ note_id: note.id, tag_id: id })
        .update({ tag_id: others.shift() });
  });
  expect(await changedSince()).toEqual(['admin::api-token', uid('note')]);
}, 600_000);

it('changes nothing in a dry run, or where it refuses', async () => {
  const { organization, destination, state } = await customer('Stays');
  const files = destination.flags.slice(2);
  const to = (url) => ({ flags: ['--to', url, ...files] });

  const dry = await detach(app, organization, destination, '--dry-run');
  const taken = await detach(app, organization, to(urlOf(app.database)), '--json');
  const sharing = await detach(app, organization, { flags: destination.flags.slice(0, 2) });
  const absent = await detach(
    app,
    organization,
    to('postgres://nobody:hush@127.0.0.1:1/none'),
    '--json'
  );
  const mistyped = await command(
    app,
    'detach',
    'stays',
    '--too=postgres://nobody:hush@127.0.0.1/none'
  );

  expect(dry.stdout).toMatch(/^Would copy stays.*api::note.note +1/s);
  expect(taken.json.error.code).toBe('NOT_EMPTY');
  expect(sharing.stderr).toContain('cannot share one folder');
  expect(absent.json.error.message).toContain('ECONNREFUSED');
  expect(
    [absent, mistyped].map(({ status, stdout, stderr }) => [status, /hush/.test(stdout + stderr)])
  ).toEqual([
    [1, false],
    [1, false],
  ]);
  expect([
    await state(),
    await destination.use((db) => db.schema.hasTable('tenancy_store')),
  ]).toEqual(['active', false]);
}, 600_000);

it('is a service for the platform alone', async () => {
  const { organization, head, frontend, backend, rival } = await app.acme();
  const viewer = await app.user(frontend.group, 'viewer');
  const to = { client: CLIENT, url: urlOf(await places.database(CLIENT)) };
  const tryAs = (who) =>
    who.run(
      (strapi, input) =>
        strapi
          .plugin('multi-tenant')
          .service('detachment')
          .run({ ...input, also: [], dryRun: true, onProgress() {} })
          .then(
            ({ dryRun }) => dryRun,
            (error) => error.details?.code ?? error.message
          ),
      { organization: organization.documentId, to, files: join(app.folder, 'elsewhere') }
    );

  for (const who of [head, backend, viewer, rival, app.visitor.in(organization)])
    expect(await tryAs(who)).toBe('PLATFORM_ONLY');
  expect(await tryAs(app)).toBe(true);
});
