import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { defineApp, useApp } from './support/app';
import {
  contentOf,
  download,
  edited,
  exportOf,
  importInto,
  newPath,
  purgeFrom,
  unpack,
} from './support/archives';
import { names } from './support/client';
import {
  addFrench,
  createCustomer,
  createShared,
  customerApp,
  rowCounts,
  SAMPLE_VALUES,
  storedFiles,
} from './support/customer';
import { CLIENT, createDatabase } from './support/database';
import { GROUP, ORGANIZATION, uniqueName } from './support/fixtures';
import { uid } from './support/schemas';

const FILE = 'plugin::upload.file';
const FOLDER = 'plugin::upload.folder';

const app = useApp(customerApp);

let shared;
let globex;
beforeAll(async () => {
  await addFrench(app);
  shared = await createShared(app);
  globex = await createCustomer(app, 'Globex', shared);
});

const newCustomer = () => createCustomer(app, uniqueName('Acme'), shared);
const everything = async () => ({ rows: await rowCounts(app), files: storedFiles(app) });
const refused = (code) => ({ details: { code } });

const query = (model, method, params) =>
  app.run(
    (strapi, model, method, params) => strapi.db.query(model)[method](params),
    model,
    method,
    params
  );

const addDomain = ({ documentId }, hostname) =>
  query('plugin::multi-tenant.domain', 'create', {
    data: {
      organization: documentId,
      hostname,
      challenge: 'published',
      verifiedAt: new Date(),
      isPrimary: true,
    },
  });

const domainsOf = ({ documentId }) => app.service('domain', 'list', { organization: documentId });

async function boardLinks() {
  const where = { id: shared.board.id };
  const board = await query(uid('board'), 'findOne', { where, populate: ['projects', 'pinned'] });
  return [board.projects, board.pinned].map((linked) => linked.map(({ name }) => name));
}

describe('a backup', () => {
  it('brings a purged organization back as it was', async () => {
    const { organization, team, member, viewer, photo, contract } = await newCustomer();
    const editor = await app.admin({ group: team, role: 'manager' });
    await query(uid('sample'), 'update', {
      where: { name: `${organization.name} sample` },
      data: { createdBy: editor.id },
    });
    await addDomain(organization, 'back.example.test');
    const state = async () => ({
      ...(await everything()),
      content: await contentOf(app, organization),
      board: await boardLinks(),
      members: await app.service('member', 'list', { userGroup: team.documentId }),
      bytes: [await download(app, contract), await download(app, photo.formats.thumbnail)],
    });
    const before = await state();

    const exported = await exportOf(app, organization);
    await purgeFrom(app, organization);
    const imported = await importInto(app, exported.file);

    expect(await state()).toEqual(before);
    expect(exported).toMatchObject({ files: 2, lostLinks: [], missingFiles: [] });
    expect(exported.bytes).toBe(statSync(exported.file).size);
    expect(imported).toMatchObject({ entries: exported.entries, members: 4, files: 2, folders: 1 });
    expect(imported).toMatchObject({ unmatched: [], lostLinks: [], skippedDomains: [] });
    expect(await domainsOf(organization)).toMatchObject([
      { hostname: 'back.example.test', verified: true, primary: true },
    ]);
    expect((await member.post('projects', { name: 'After' })).status).toBe(201);
    expect((await member.upload('after.txt')).status).toBe(201);
    expect((await viewer.post('projects', { name: 'After' })).code).toBe('ROLE_TOO_LOW');
    expect(await globex.member.read('projects')).toHaveLength(3);
  });

  it('holds nothing of other tenants, and no secrets', async () => {
    const { organization, team, first } = await newCustomer();
    const token = await app.token(team);
    await app.service('invitation', 'create', { email: 'a@b.test', userGroup: team.documentId });
    await app.database.use((db) =>
      db('projects').where({ id: first.id }).update({ twin_id: globex.first.id })
    );
    const secrets = await app.database.use(async (db) => [
      ...(await db('tenancy_invitations').pluck('token_hash')),
      ...(await db('strapi_api_tokens').where({ id: token.id }).pluck('access_key')),
      ...(await db('samples').whereNotNull('a_password').pluck('a_password')),
    ]);

    const { file, lostLinks } = await exportOf(app, organization);

    const text = (await unpack(file))
      .map(({ json, bytes }) => bytes ?? JSON.stringify(json))
      .join();
    expect(text).toContain(`${organization.name} en français`);
    expect(secrets.length).toBeGreaterThan(2);
    for (const forbidden of [...secrets, 'Globex', 'globex', globex.first.documentId])
      expect(text).not.toContain(forbidden);
    expect(lostLinks).toEqual([
      { contentType: uid('project'), attribute: 'twin', reason: 'outside', count: 1 },
    ]);
    expect(statSync(file).mode & 0o077).toBe(0);
  });

  it('shows one moment, though the app goes on writing', async () => {
    const { organization, team } = await newCustomer();
    const before = await contentOf(app, organization);
    const file = newPath(app);

    await app.run(
      async (strapi, organization, userGroup, file) => {
        const projects = strapi.db.query('api::project.project');
        const where = { userGroup: { documentId: userGroup } };
        const change = async () => {
          for (const { id } of await projects.findMany({ where }))
            await projects.update({ where: { id }, data: { name: 'Late', tags: [] } });
        };
        // Holds the export's first read of entries back until the change is through. On SQLite it
        // is the change that has to wait.
        const { client } = strapi.db.connection;
        const { _query } = Object.getPrototypeOf(client);
        let changing;
        const outside = process.mainModule.require('node:async_hooks').AsyncResource.bind(change);
        Object.getPrototypeOf(client)._query = async function (connection, statement) {
          if (
            !changing &&
            /^select .*settings.* from .organizations. where .id. in/.test(statement.sql)
          ) {
            changing = outside();
            if (strapi.db.dialect.client !== 'sqlite') await changing;
          }
          return _query.call(this, connection, statement);
        };
        try {
          await strapi.plugin('multi-tenant').service('transfer').export({ organization, file });
          await changing;
        } finally {
          Object.getPrototypeOf(client)._query = _query;
        }
      },
      organization.documentId,
      team.documentId,
      file
    );

    const { [uid('project')]: changed } = await contentOf(app, organization);
    expect(names(changed)).toEqual(['Late', 'Late', 'Late']);
    await purgeFrom(app, organization);
    await importInto(app, file);
    expect(await contentOf(app, organization)).toEqual(before);
  });

  it('leaves alone, and reports, what others have taken or deleted since', async () => {
    const { organization, first, contract } = await newCustomer();
    const tag = (name) => app.documents(uid('tag'), 'create', { data: { name } });
    const [prize, doomed] = [await tag('Prize'), await tag('Doomed')];
    const link = ({ id }, data) => query(uid('project'), 'update', { where: { id }, data });
    await link(first, { badge: prize.id, tags: [doomed.id] });
    await addDomain(organization, 'moved.example.test');
    rmSync(join(app.folder, 'public', contract.url));
    const { file, missingFiles } = await exportOf(app, organization);
    await purgeFrom(app, organization);
    await link(globex.first, { badge: prize.id });
    await addDomain(globex.organization, 'moved.example.test');
    await query(uid('tag'), 'delete', { where: { id: doomed.id } });
    await app.organization('Newcomer', { slug: organization.slug });

    await expect(importInto(app, file)).rejects.toMatchObject(refused('SLUG_TAKEN'));
    const report = await importInto(app, file, { slug: 'acme-again' });

    expect(missingFiles).toEqual([contract.name]);
    expect(report.organization.slug).toBe('acme-again');
    expect(report.skippedDomains).toEqual(['moved.example.test']);
    expect(report.lostLinks.map(({ attribute, reason }) => `${attribute} ${reason}`)).toEqual([
      'tags missing',
      'badge taken',
    ]);
    const { holder } = await query(uid('tag'), 'findOne', {
      where: { id: prize.id },
      populate: ['holder'],
    });
    expect(holder.name).toBe('Globex first');
  });

  it('is refused beside its organization, unless it is to be a separate copy', async () => {
    const { organization, member, photo } = await newCustomer();
    await query(uid('sample'), 'update', {
      where: { name: `${organization.name} sample` },
      data: { a_richtext: `![](${photo.formats.thumbnail.url})` },
    });
    await addDomain(organization, 'original.example.test');
    const { file } = await exportOf(app, organization);
    const [before, content, board] = [
      await everything(),
      await contentOf(app, organization),
      await boardLinks(),
    ];

    await expect(importInto(app, file)).rejects.toMatchObject(refused('ALREADY_EXISTS'));
    const copy = await importInto(app, file, { copy: true });

    expect(copy.organization.slug).toBe(`${organization.slug}-2`);
    expect(copy.skippedDomains).toEqual(['original.example.test']);
    expect(await member.in(copy.organization).read('projects')).toHaveLength(3);
    expect(await member.read('projects')).toHaveLength(6);
    const [sample] = await member.in(copy.organization).read('samples', { populate: 'gallery' });
    const { thumbnail } = sample.gallery[0].formats;
    expect(thumbnail.url).not.toBe(photo.formats.thumbnail.url);
    expect(sample.a_richtext).toBe(`![](${thumbnail.url})`);
    expect(await download(app, thumbnail)).toEqual(await download(app, photo.formats.thumbnail));
    expect(await contentOf(app, organization)).toEqual(content);
    expect(await boardLinks()).toEqual(board);

    await purgeFrom(app, copy.organization);
    expect(await everything()).toEqual(before);
  });

  it('numbers its folders after those that are there', async () => {
    const { organization, head, rival } = await app.acme();
    const createFolder = (name, { group }, parent) =>
      app.run((strapi, data) => strapi.plugin('upload').service('folder').create(data), {
        name,
        userGroup: group.id,
        parent: parent?.id,
      });
    const inner = await createFolder('Inner', head, await createFolder('Outer', head));
    const [{ id, documentId }] = (await head.upload('deep.txt')).body;
    await query(FILE, 'update', { where: { id }, data: { folder: inner.id } });
    const { file } = await exportOf(app, organization);
    await purgeFrom(app, organization);
    const taken = await createFolder('Rival', rival);

    await importInto(app, file);

    const { folder, folderPath } = await query(FILE, 'findOne', {
      where: { documentId },
      populate: ['folder.parent'],
    });
    const [outer, nested] = [taken.pathId + 1, taken.pathId + 2];
    expect([folder.name, folder.parent.name]).toEqual(['Inner', 'Outer']);
    expect([folder.parent.path, folder.path]).toEqual([`/${outer}`, `/${outer}/${nested}`]);
    expect(folderPath).toBe(folder.path);
  });

  it('is for the platform alone', async () => {
    const { organization, head, team, owner, viewer } = globex;
    const file = newPath(app);
    const call = (client, method, input) =>
      client.attempt(
        (strapi, method, input) => strapi.plugin('multi-tenant').service('transfer')[method](input),
        method,
        input
      );
    const { rival } = await app.acme();
    const input = { organization: organization.documentId, file };

    for (const client of [owner, viewer, rival, app.visitor, await app.token(team)]) {
      expect((await call(client, 'export', input)).code).toBe('PLATFORM_ONLY');
      expect((await call(client, 'import', { file })).code).toBe('PLATFORM_ONLY');
    }
    expect(existsSync(file)).toBe(false);

    const platform = await app.token(head);
    await app.service('token', 'markPlatformWide', { token: platform.id });
    expect((await call(platform, 'export', input)).status).toBe(200);
    expect((await call(platform, 'import', { file, copy: true, dryRun: true })).status).toBe(200);
  });

  it('answers a wrong path or organization clearly, and leaves no part of an archive', async () => {
    const before = readdirSync(app.folder);
    const { organization } = globex;

    for (const file of [join(app.folder, 'nowhere/a.tar.gz'), join(app.folder, 'public')]) {
      await expect(exportOf(app, organization, { file })).rejects.toThrow('Cannot write');
      await expect(importInto(app, file)).rejects.toThrow('Cannot read');
    }
    await expect(exportOf(app, { documentId: 'x' })).rejects.toMatchObject(refused('NOT_FOUND'));
    expect(await exportOf(app, organization, { dryRun: true })).toMatchObject({ files: 2 });
    expect(readdirSync(app.folder)).toEqual(before);
  });

  it('opens in version 1 of the format, as it was first written', async () => {
    const file = join(__dirname, 'fixtures/archive-v1.tar.gz');
    const member = await app.user(undefined, undefined, 'member@initech.test');

    const { organization, unmatched } = await importInto(app, file, { allowAdditions: true });

    expect(unmatched.map(({ email }) => email)).toEqual([
      'owner@initech.test',
      'viewer@initech.test',
    ]);
    const [sample] = await member.read('samples', { populate: 'gallery' });
    expect(sample).toMatchObject({
      ...SAMPLE_VALUES,
      a_time: expect.stringMatching(/^23:59:58.120?$/),
    });
    expect(String(await download(app, sample.gallery[1]))).toBe('Contents of Initech-contract.txt');
    const content = await contentOf(app, organization);
    expect(content[uid('project')][2].related.map(({ name }) => name)).toEqual([
      'Initech second',
      'Initech first',
    ]);
    expect(content[uid('page')][0].blocks[0].pointers[0].project.name).toBe('Initech third');
    expect(names(content[uid('page')])).toContain('Initech en français');
    expect(names(content[uid('task')])).toEqual(['Initech edit', 'Initech task']);
    expect(await domainsOf(organization)).toMatchObject([{ hostname: 'initech.example.test' }]);
  });
});

describe('an import changes nothing', () => {
  let file;
  let before;
  beforeAll(async () => {
    const { organization } = await newCustomer();
    ({ file } = await exportOf(app, organization));
    await purgeFrom(app, organization);
    before = await everything();
  });
  afterEach(async () => expect(await everything()).toEqual(before));

  const project = uid('project');
  const foreign = ({ documentId }) => ({ documentId, locale: null, published: true });

  it('in a dry run', async () => {
    expect(await importInto(app, file, { dryRun: true })).toMatchObject({ members: 3, files: 2 });
  });

  it.each([
    ['is empty', () => Buffer.alloc(0)],
    ['is no archive', () => Buffer.from('Dear customer')],
    ['is cut in half', (bytes) => bytes.subarray(0, bytes.length / 2)],
    ['lacks its last byte', (bytes) => bytes.subarray(0, -1)],
    ['has a byte changed', (bytes) => bytes.map((byte, at) => (at === 900 ? ~byte : byte))],
  ])('if the file %s', async (_, spoil) => {
    const path = newPath(app);
    writeFileSync(path, spoil(readFileSync(file)));

    await expect(importInto(app, path)).rejects.toMatchObject(refused('ARCHIVE_DAMAGED'));
  });

  it('if the archive was edited', async () => {
    const rename = ({ rows }) => (rows(project)[0].name = 'Edited');

    await expect(importInto(app, await edited(app, file, rename, { sign: false }))).rejects.toThrow(
      'checksum'
    );
    const signed = await edited(app, file, rename);
    expect(await importInto(app, signed, { dryRun: true })).toMatchObject({ groups: 2 });
  });

  it.each([
    ['a path of its own', ({ entries }) => entries.push({ name: '../x', json: 1 }), 'not belong'],
    ['a path as a file’s name', ({ rows }) => (rows(FILE)[0].hash = '../x'), 'no name for'],
    ['a path as an extension', ({ rows }) => (rows(FILE)[0].ext = '/../../x'), 'no name for'],
    ['a value of another type', ({ rows }) => (rows(uid('sample'))[0].a_integer = 'x'), 'integer'],
    [
      'fewer rows than it lists',
      ({ manifest }) => (manifest.models[GROUP].rows = 3),
      'should hold',
    ],
    ['a link to nothing', ({ links }) => (links(project, 'related')[0].to = 99), 'does not hold'],
    [
      'a link to another tenant’s entry',
      ({ links }) => (links(project, 'related')[0].to = foreign(globex.first)),
      'neither in it nor shared',
    ],
    [
      'another tenant’s group as an owner',
      ({ links }) => (links(project, 'userGroup')[0].to = foreign(globex.team)),
      'neither in it nor shared',
    ],
    [
      'a group in another organization',
      ({ links }) => (links(GROUP, 'organization')[0].to = foreign(globex.organization)),
      'neither in it nor shared',
    ],
    ['an entry without an owner', ({ links }) => links(project, 'userGroup').pop(), 'none of its'],
    ['an unknown state', ({ rows }) => (rows(ORGANIZATION)[0].state = 'asleep'), '"state" must'],
    [
      'the documentId of another tenant’s entry',
      ({ rows }) => (rows(project)[0].documentId = globex.first.documentId),
      'in this app already',
    ],
    [
      'another tenant’s slug as its documentId',
      ({ rows }) => (rows(ORGANIZATION)[0].documentId = 'globex'),
      'in this app already',
    ],
    [
      'accounts',
      ({ manifest: { models } }) => (models['admin::user'] = models[FOLDER]),
      'groups do not own',
    ],
    ['a later version of the format', ({ manifest }) => (manifest.version = 2), 'Update strapi'],
    ['an unknown locale', ({ rows }) => (rows(uid('page'))[0].locale = 'de'), 'lacks: de'],
    [
      'an attribute that the app lacks',
      ({ manifest }) => (manifest.models[project].attributes.budget = { type: 'integer' }),
      '"budget" is only in the archive',
    ],
    [
      'an attribute of another type',
      ({ manifest }) => (manifest.models['parts.pointer'].attributes.name.type = 'text'),
      '"name" is text in the archive, and string in this app',
    ],
    [
      'fewer attributes than the app',
      ({ manifest }) => delete manifest.models[project].attributes.code,
      '--allow-additions',
    ],
  ])('if the archive has %s', async (_, change, message) => {
    await expect(importInto(app, await edited(app, file, change))).rejects.toThrow(message);
  });

  it('if the storage fails after the first file', async () => {
    const failure = app.run(async (strapi, file) => {
      const { provider } = strapi.plugin('upload');
      const { uploadStream } = provider;
      let calls = 0;
      provider.uploadStream = (object) =>
        (calls += 1) > 1 ? Promise.reject(new Error('Out of space')) : uploadStream(object);
      try {
        await strapi.plugin('multi-tenant').service('transfer').import({ file });
      } finally {
        provider.uploadStream = uploadStream;
      }
    }, file);

    await expect(failure).rejects.toMatchObject(refused('STORAGE_FAILED'));
  });

  it('of a twin that runs at the same time', async () => {
    const outcomes = await Promise.allSettled([importInto(app, file), importInto(app, file)]);

    const { value } = outcomes.find(({ status }) => status === 'fulfilled');
    expect(outcomes.find(({ reason }) => reason).reason).toMatchObject(refused('ALREADY_EXISTS'));
    expect(storedFiles(app)).toHaveLength(before.files.length + 3);
    await purgeFrom(app, value.organization);
  });
});

const [SHARED, DEDICATED] = CLIENT === 'postgres' ? ['sqlite', 'postgres'] : [CLIENT, 'sqlite'];

describe(`a customer who moves from shared ${SHARED} to dedicated ${DEDICATED}`, () => {
  const started = [];
  async function startOn(client, options) {
    const other = defineApp({ ...options, database: await createDatabase(client) });
    started.push(other);
    await addFrench(await other.start());
    return other;
  }
  afterAll(async () => {
    for (const other of started) {
      await other.stop();
      await other.options.database.drop();
    }
  });

  it('has the same content there, and those people who have an account', async () => {
    const source = SHARED === CLIENT ? app : await startOn(SHARED, customerApp);
    const tags = source === app ? shared : await createShared(source);
    if (source !== app) await createCustomer(source, 'Globex', tags);
    const { organization, head, team, contract } = await createCustomer(source, 'Hooli', tags);
    const largest = '9223372036854775807';
    const sample = (db) => db('samples').where({ name: 'Hooli sample' });
    await source.database.use((db) => sample(db).update({ a_biginteger: largest }));
    const target = await startOn(DEDICATED, {
      ...customerApp,
      config: { media: true, tablePrefix: 'own_' },
      env: { TZ: 'Pacific/Auckland' },
    });
    for (const { documentId, name } of [tags.red, tags.blue]) {
      await target.run((strapi, data) => strapi.db.query('api::tag.tag').create({ data }), {
        documentId,
        name,
        publishedAt: new Date(),
      });
    }
    const member = await target.user(undefined, undefined, 'Member@Hooli.test');

    const report = await importInto(target, (await exportOf(source, organization)).file);

    expect(report.unmatched).toEqual([
      {
        email: 'owner@hooli.test',
        kind: 'user',
        memberships: [{ userGroup: head.documentId, role: 'owner' }],
      },
      {
        email: 'viewer@hooli.test',
        kind: 'user',
        memberships: [{ userGroup: team.documentId, role: 'viewer' }],
      },
    ]);
    expect(report.lostLinks.map(({ contentType }) => contentType)).toEqual([
      uid('board'),
      uid('board'),
    ]);
    const entriesIn = async (other) =>
      JSON.stringify({ ...(await contentOf(other, organization)), [ORGANIZATION]: null })
        .replace(/"a_biginteger":"\d+",/, '')
        .replace(/"a_time":"([\d:]+\.12)0?"/, '"a_time":"$1"')
        .toLowerCase();
    expect(JSON.parse(await entriesIn(target))).toEqual(JSON.parse(await entriesIn(source)));
    expect(
      await target.database.use((db) => sample(db).where({ a_biginteger: largest }))
    ).toHaveLength(1);
    expect(String(await download(target, contract))).toBe('Contents of Hooli-contract.txt');
    expect((await member.post('projects', { name: 'New' })).status).toBe(201);
    expect(await member.read('projects')).toHaveLength(4);
    expect(await target.documents(ORGANIZATION, 'count', {})).toBe(1);
    expect((await target.service('audit', 'run')).findings).toEqual([]);
  });
});
