import { useApp } from '../../support/app';
import { names } from '../../support/client';
import { panel } from '../../support/editors';
import { FILE, FOLDER } from '../../support/fixtures';
import { media } from '../../support/page-builder';
import { uid, userGroup } from '../../support/schemas';
import { bare, picture, statusAt, uploaded } from '../../support/uploads';
import { app as plainApp } from './storage.setup';

const attributes = {
  cover: media,
  contract: { ...media, private: true },
  body: { type: 'richtext' },
};

it('keeps the addresses of the files that init adopts, and leaves those that only shared entries use', async () => {
  const staff = await plainApp.admin({ actions: 'super' });
  const { url, documentId } = await uploaded(staff, 'a.txt', 'a', { path: '/upload' });
  const [own, shared] = [
    await uploaded(staff, 'own.txt', 'a', { path: '/upload' }),
    await uploaded(staff, 'shared.txt', 'a', { path: '/upload' }),
  ];
  await plainApp.documents(uid('memo'), 'create', { data: { cover: own.id } });
  for (const { id } of [own, shared])
    await plainApp.documents(uid('banner'), 'create', { data: { cover: id } });

  await plainApp.service('setup', 'run', { name: 'Acme' });

  const file = await plainApp.documents(FILE, 'findOne', { documentId, populate: 'userGroup' });
  expect([file.userGroup.name, await statusAt(plainApp, url)]).toEqual(['Acme', 200]);
  const adopted = await plainApp.documents(FILE, 'findMany', {
    filters: { userGroup: { name: 'Acme' } },
  });
  expect(names(adopted)).toEqual(['a.txt', 'own.txt']);
});

describe('an app that had no owners for its files', () => {
  // It has no `app.keys`, which only sessions need.
  const app = useApp({
    config: { media: false },
    server: { app: {} },
    files: {
      'config/middlewares.js': [
        'errors',
        'security',
        'cors',
        'query',
        'body',
        'public',
        'favicon',
      ].map((name) => `strapi::${name}`),
    },
    types: {
      memo: { tenancy: { scoped: true }, attributes: { ...attributes, userGroup } },
      banner: { tenancy: { scoped: false }, attributes },
    },
  });
  const files = {};
  let people, editors;

  const statuses = (all) => Promise.all(all.map(({ url }) => statusAt(app, bare(url))));

  /** Makes the database look as version 0.2.0 leaves it. */
  const forgetFirstStart = () =>
    app.run(async (strapi) => {
      await strapi.db
        .connection('tenancy_store')
        .whereIn('name', ['file_addresses', 'files_given'])
        .delete();
      await strapi.db.connection('files').update({ is_public: null });
    });

  beforeAll(async () => {
    people = await app.acme();
    const { head, frontend, backend, rival } = people;
    const staff = panel(await app.admin({ actions: 'super' }));
    editors = {
      frontend: await app.admin({ group: frontend.group }),
      rival: await app.admin({ group: rival.group }),
    };
    const folder = async (name, parent = null) =>
      (await staff.post('/upload/folders', { name, parent })).data.id;
    const pictures = await folder('Pictures');
    const logos = await folder('Logos', pictures);
    await folder('Empty', logos);
    const add = async (name, folder?, who = staff) =>
      (files[name] = await uploaded(who, name, name, {
        path: '/upload',
        fileInfo: JSON.stringify({ name, folder }),
      }));

    await frontend.create('memos', { cover: (await add('cover', logos)).id });
    await rival.create('memos', { body: (await add('inText', pictures)).url });
    await rival.create('memos', {
      contract: (await add('private', undefined, editors.frontend)).id,
    });
    await add('unused', pictures, editors.frontend);
    await add('nobodys', pictures);
    await rival.create('banners', { cover: (await add('shared')).id });
    for (const [name, users] of Object.entries({
      siblings: [frontend, backend],
      chain: [head, backend],
      both: [frontend, rival],
    })) {
      const { id } = await add(name, undefined, editors.frontend);
      for (const user of users) await user.create('memos', { cover: id });
    }
    const split = await folder('Split');
    await frontend.create('memos', { cover: (await add('left', split)).id });
    await rival.create('memos', { cover: (await add('right', split)).id });
    await rival.create('banners', { cover: (await add('brand', await folder('Brand'))).id });
    await panel(editors.rival).post('/upload/folders', { name: 'Unfilled', parent: null });
    await forgetFirstStart();
    await app.start({ config: {} });
  });

  it('gives each to the organization that uses it, else to its uploader’s', async () => {
    const all = await app.documents(FILE, 'findMany', { populate: 'userGroup' });

    expect(Object.fromEntries(all.map((file) => [file.name, file.userGroup?.name]))).toEqual({
      cover: 'Frontend',
      inText: people.rival.group.name,
      private: people.rival.group.name,
      unused: 'Frontend',
      siblings: 'Engineering',
      chain: 'Backend',
      left: 'Frontend',
      right: people.rival.group.name,
    });
    const covers = (await people.frontend.read('memos', { populate: 'cover' })).map(
      ({ cover }) => cover
    );
    expect(names(covers)).toEqual(['both', 'cover', 'left', 'siblings']);
  });

  it('keeps them in their folders', async () => {
    const tree = (folders) => folders.map(({ name, children }) => [name, ...tree(children)]);
    const inFolders = async (editor) =>
      (await editor.get('/upload/files', { sort: 'name' })).body.results.map(({ name, folder }) => [
        name,
        folder?.name,
      ]);

    expect(tree(await editors.frontend.read('/upload/folder-structure'))).toEqual([
      ['Pictures', ['Logos', ['Empty']]],
      ['Split'],
    ]);
    expect(tree(await editors.rival.read('/upload/folder-structure'))).toEqual([
      ['Pictures'],
      ['Split'],
      ['Unfilled'],
    ]);
    expect(await inFolders(editors.frontend)).toEqual([
      ['cover', 'Logos'],
      ['left', 'Split'],
      ['unused', 'Pictures'],
    ]);
    expect(await inFolders(editors.rival)).toEqual([
      ['inText', 'Pictures'],
      ['private', undefined],
      ['right', 'Split'],
    ]);
    for (const folder of await app.documents(FOLDER, 'findMany', {
      populate: ['parent', 'files'],
    })) {
      expect(folder.path).toBe(`${folder.parent?.path ?? ''}/${folder.pathId}`);
      expect(folder.files.filter(({ folderPath }) => folderPath !== folder.path)).toEqual([]);
    }
  });

  it('keeps their addresses, and makes new files private', async () => {
    const fresh = await uploaded(people.frontend, 'new.txt');

    expect(await statuses(Object.values(files))).toEqual(Array(12).fill(200));
    expect([...(await statuses([fresh])), await statusAt(app, fresh.url)]).toEqual([403, 200]);
  });

  it('keeps the bytes of a new file closed after its row is deleted', async () => {
    const file = await uploaded(people.frontend, 'new.png', await picture());
    await app.documents(FILE, 'delete', { documentId: file.documentId });

    expect(await statuses([file, file.formats.small])).toEqual([403, 403]);
  });

  it('keeps the addresses of an app that had only media', async () => {
    await forgetFirstStart();
    await app.start();

    expect(await statuses(Object.values(files))).toEqual(Array(12).fill(200));
  });

  it('opens no confidential file of an app that had privateFiles', async () => {
    await forgetFirstStart();
    await app.start({ config: { privateFiles: true } });

    expect(await statuses([files.cover, files.private, files.nobodys])).toEqual([403, 403, 200]);
  });

  it('lists and adopts only what is not the platform’s', async () => {
    const ownerless = async () =>
      (await app.service('audit', 'run')).findings.map(({ code, count }) => [code, count]);
    expect(await ownerless()).toEqual(Array(2).fill(['OWNERLESS_ENTRIES', 1]));

    const { moved, skipped } = await app.service('ownership', 'adopt', {
      contentType: FILE,
      userGroup: people.backend.group.documentId,
    });

    expect([moved, skipped, await ownerless()]).toEqual([{ [FOLDER]: 1, [FILE]: 1 }, [], []]);
    const left = (uid) =>
      app.documents(uid, 'findMany', { filters: { userGroup: { id: { $null: true } } } });
    expect(names(await left(FILE))).toEqual(['both', 'brand', 'shared']);
    expect(names(await left(FOLDER))).toEqual(['Brand']);
  });
});
