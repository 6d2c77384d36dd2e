import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

import { mixedApp } from '../../support/apps';
import { names } from '../../support/client';
import { FOLDER } from '../../support/fixtures';
import { uid } from '../../support/schemas';
import { useSharedApp } from '../../support/shared-app';
import { bare } from '../../support/uploads';

const app = useSharedApp(mixedApp);

const storedFiles = () => readdirSync(join(app.folder, 'public/uploads'));
const contentsOf = (file) => readFileSync(join(app.folder, 'public', bare(file.url)), 'utf8');
const upload = async (who, name, fields) => (await who.upload(name, fields)).body[0];
const filesOf = async (who) => names((await who.get('upload/files')).body);
const coverOf = (type, { id }) => ({ ref: uid(type), refId: id, field: 'cover' });

it('lists and reads the files of the caller’s branch', async () => {
  const { head, frontend, backend, rival } = await app.acme();
  const file = await upload(frontend, 'own.txt');
  await upload(rival, 'foreign.txt');

  expect([await filesOf(head), await filesOf(backend), await filesOf(app.visitor)]).toEqual([
    ['own.txt'],
    [],
    [],
  ]);
  expect((await backend.get(`upload/files/${file.id}`)).status).toBe(404);
  expect((await frontend.get(`upload/files/${file.id}`)).body.name).toBe('own.txt');
});

it('lets only members replace, rename and delete a file', async () => {
  const { frontend, backend, rival } = await app.acme();
  const file = await upload(frontend, 'own.txt');
  const attempts = async (who) =>
    [
      await who.upload('new.txt', {}, `upload?id=${file.id}`),
      await who.send('POST', `upload?id=${file.id}`, {
        body: { fileInfo: { name: 'renamed.txt' } },
      }),
      await who.delete(`upload/files/${file.id}`),
    ].map(({ status }) => status);

  for (const stranger of [backend, rival, app.visitor])
    expect(await attempts(stranger)).toEqual([404, 404, 404]);
  expect(await attempts(await app.user(frontend.group, 'viewer'))).toEqual([403, 403, 403]);
  expect(contentsOf(file)).toBe('Contents of own.txt');
  expect(await attempts(frontend)).toEqual([200, 200, 200]);
});

it('attaches only files that the caller reaches', async () => {
  const { frontend, backend } = await app.acme();
  const file = await upload(frontend, 'own.txt');

  expect((await backend.post('projects', { cover: file.id })).status).toBe(400);
  expect(
    (await frontend.create('projects', { cover: file.id }, { populate: 'cover' })).cover.name
  ).toBe('own.txt');
});

it('gives an upload with ref the group of its entry', async () => {
  const { head, frontend } = await app.acme();
  const project = await frontend.create('projects', {});

  await upload(head, 'cover.txt', coverOf('project', project));

  expect(
    (await frontend.read(`projects/${project.documentId}`, { populate: 'cover' })).cover.name
  ).toBe('cover.txt');
});

it('leaves no file behind when it refuses an upload', async () => {
  const { frontend, backend, rival } = await app.acme();
  const project = await frontend.create('projects', {});
  const torn = await app.user(frontend.group);
  await app.service('member', 'add', { userGroup: rival.group.documentId, user: torn.id });
  const before = storedFiles();

  const refusals = [
    await backend.upload('x.txt', coverOf('project', project)),
    await app.visitor.upload('x.txt'),
    await (await app.user()).upload('x.txt'),
    await (await app.user(frontend.group, 'viewer')).upload('x.txt'),
    await torn.upload('x.txt'),
    await frontend.upload('x.txt', { ref: 'api::none.none', refId: 1, field: 'cover' }),
  ];

  expect(refusals.map(({ code }) => code)).toEqual([
    'LINK_NOT_FOUND',
    'SIGN_IN_REQUIRED',
    'NO_GROUP',
    'ROLE_TOO_LOW',
    'GROUP_REQUIRED',
    'LINK_NOT_FOUND',
  ]);
  expect(storedFiles()).toEqual(before);
  expect(
    (await torn.in((await rival.read('multi-tenant/organizations'))[0]).upload('x.txt')).status
  ).toBe(201);
});

it('shows the files of an entry to everyone who may read that entry', async () => {
  const { frontend, backend, rival } = await app.acme();
  const file = await upload(frontend, 'policy.txt');
  await frontend.create('policies', { cover: file.id });

  expect((await backend.read('policies', { populate: 'cover' }))[0].cover.name).toBe('policy.txt');
  expect((await backend.delete(`upload/files/${file.id}`)).status).toBe(403);
  expect(await filesOf(rival)).toEqual([]);
});

it('keeps folders apart, and hands what moves into one to its group', async () => {
  const { head, frontend, backend, rival } = await app.acme();
  const createFolder = (who) =>
    who.run((strapi) => strapi.plugin('upload').service('folder').create({ name: 'Logos' }));
  const folders = await Promise.all([frontend, backend, rival].map(createFolder));
  const file = await upload(frontend, 'logo.txt');
  const moveTo = (who, folder) =>
    who.attempt(
      (strapi, id, folder) =>
        strapi.plugin('upload').service('upload').updateFileInfo(id, { folder }),
      file.id,
      folder.id
    );

  expect(new Set(folders.map(({ pathId }) => pathId)).size).toBe(3);
  expect((await moveTo(frontend, folders[1])).status).toBe(404);
  expect((await moveTo(head, folders[2])).status).toBe(404);
  expect((await moveTo(head, folders[1])).status).toBe(200);
  expect([await filesOf(frontend), await filesOf(backend)]).toEqual([[], ['logo.txt']]);
});

it('creates the folders of several tenants at once, while a hook of one of them waits', async () => {
  const { frontend, backend, rival } = await app.acme();
  const create = (who, data) =>
    who.run((strapi, data) => strapi.plugin('upload').service('folder').create(data), data);
  const parent = await create(rival, { name: 'Parent' });
  await app.run((strapi, uid) => {
    globalThis.arrived = new Promise((arrived) => {
      const stop = strapi.db.lifecycles.subscribe({
        models: [uid],
        async afterCreate() {
          stop();
          await new Promise((go) => arrived((globalThis.go = go)));
        },
      });
    });
  }, FOLDER);

  const slow = create(frontend, { name: 'Slow' });
  await app.run(() => globalThis.arrived.then(() => null));
  const others = await Promise.all([
    ...[frontend, backend, rival].map((who) => create(who, { name: 'Top' })),
    ...['A', 'B', 'C'].map((name) => create(rival, { name, parent: parent.id })),
  ]);
  await app.run(() => globalThis.go());

  const all = [await slow, ...others];
  expect(new Set(all.map(({ pathId }) => pathId)).size).toBe(7);
  expect(all.map(({ path }) => path)).toEqual(
    all.map(({ pathId }, index) => `${index < 4 ? '' : parent.path}/${pathId}`)
  );
});

it('runs the hooks of a folder once and outside any transaction, also when it changes hands', async () => {
  const { head, frontend, backend } = await app.acme();
  const folders = (who, method, ...args) =>
    who.run(
      (strapi, method, args) => strapi.service('plugin::upload.folder')[method](...args),
      method,
      args
    );
  const target = await folders(backend, 'create', { name: 'Target' });
  const top = await folders(frontend, 'create', { name: 'Top' });
  await app.run((strapi, uid) => {
    globalThis.seen = [];
    globalThis.stop = strapi.db.lifecycles.subscribe(({ model, action }) => {
      if (model.uid === uid && /Create|Update/.test(action))
        globalThis.seen.push([action, strapi.db.inTransaction()]);
    });
  }, FOLDER);

  const inner = await folders(frontend, 'create', { name: 'Inner', parent: top.id });
  await folders(head, 'update', top.id, { name: 'Top', parent: target.id }, { user: {} });

  expect(await app.run(() => (globalThis.stop(), globalThis.seen))).toEqual(
    ['beforeCreate', 'afterCreate', 'beforeUpdate', 'afterUpdate'].map((action) => [action, false])
  );
  const pathsFor = async (who) =>
    (await who.run((strapi, uid) => strapi.db.query(uid).findMany({ orderBy: 'id' }), FOLDER)).map(
      ({ path }) => path
    );
  expect([await pathsFor(frontend), await pathsFor(backend)]).toEqual([
    [],
    ['', top.path, inner.path].map((path) => target.path + path),
  ]);
});

it('gives a group one folder for its first uploads through the API', async () => {
  const { frontend, rival } = await app.acme();

  const answers = await Promise.all(
    [frontend, rival].flatMap((who) =>
      ['a', 'b', 'c', 'd'].map((name) => who.upload(`${name}.txt`))
    )
  );

  expect(answers.map(({ status }) => status)).toEqual(Array(8).fill(201));
  for (const who of [frontend, rival])
    expect(
      await who.run(
        (strapi, uid) => strapi.db.query(uid).findMany({ populate: { files: { count: true } } }),
        FOLDER
      )
    ).toMatchObject([{ name: 'API Uploads', files: { count: 4 } }]);
});

it('takes uploads from scripts, through any provider', async () => {
  const { frontend, backend } = await app.acme();

  const urls = await app.run(async (strapi, userGroup) => {
    const plugin = strapi.plugin('upload');
    const local = plugin.provider;
    plugin.provider = {
      checkFileSize() {},
      isPrivate: () => false,
      upload: async (file) => void (file.url = `memory:${file.name}`),
    };
    const send = (name) =>
      plugin.service('upload').upload({
        data: {},
        files: {
          filepath: 'package.json',
          originalFilename: name,
          mimetype: 'text/plain',
          size: 1,
        },
      });
    const files = [
      await send('ownerless.txt'),
      await strapi
        .plugin('multi-tenant')
        .service('scope')
        .runAs({ userGroup }, () => send('owned.txt')),
    ];
    plugin.provider = local;
    return files.flat().map(({ url }) => url);
  }, frontend.group.documentId);

  expect(urls).toEqual(['memory:ownerless.txt', 'memory:owned.txt']);
  expect([await filesOf(frontend), await filesOf(backend)]).toEqual([['owned.txt'], []]);
});
