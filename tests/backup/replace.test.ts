import { contentOf, download, edited, exportOf, importInto } from '../support/archives';
import { names } from '../support/client';
import { customerApp, storedFiles } from '../support/customer';
import { GROUP, ORGANIZATION } from '../support/fixtures';
import { addFrench } from '../support/locales';
import { queryAs } from '../support/queries';
import { uid } from '../support/schemas';
import { useSharedApp } from '../support/shared-app';
import { bare, statusAt, uploaded } from '../support/uploads';
import { addDomain, app, everything, globex, newCustomer, query, shared } from './backup.setup';

const staging = useSharedApp(customerApp);
const FILE = 'plugin::upload.file';
const FOLDER = 'plugin::upload.folder';

beforeAll(() => addFrench(staging));

const replace = (file, more) => importInto(app, file, { replace: true, ...more });
const archiveOf = async (where, { organization }) => (await exportOf(where, organization)).file;
const textOf = async (who, { id }) =>
  String(await download(app, (await who.get(`upload/files/${id}`)).body));
const newContents = (who, file, text) =>
  uploaded(who, file.name, text, { path: `upload?id=${file.id}` });
const changedIn = ({ changes }) =>
  Object.fromEntries(
    Object.entries(changes).flatMap(([type, { added, changed, removed }]) =>
      added + changed + removed > 0 ? [[type, [added, changed, removed]]] : []
    )
  );

it('changes nothing with the organization’s own latest archive', async () => {
  const acme = await newCustomer();
  const before = [await contentOf(app, acme.organization), await everything()];

  const report = await replace(await archiveOf(app, acme));

  expect([changedIn(report), report.lostLinks]).toEqual([{}, []]);
  expect(report.changes[uid('project')]).toMatchObject({ unchanged: 3 });
  const [latest] = (
    await app.service('activity', 'list', { organization: acme.organization.documentId })
  ).records;
  expect(latest).toMatchObject({ action: 'organization.update', fields: ['content'] });
  await app.run(
    (strapi, id) => strapi.db.connection('tenancy_activities').where({ id }).delete(),
    latest.id
  );
  expect([await contentOf(app, acme.organization), await everything()]).toEqual(before);
});

describe('an archive from before some changes', () => {
  async function changedCustomer() {
    const acme = await newCustomer();
    const { member, owner, first, contract } = acme;
    const [file, content] = [await archiveOf(app, acme), await contentOf(app, acme.organization)];
    const files = storedFiles(app);
    const [page] = await member.read('pages');
    await member.update(`projects/${first.documentId}`, { name: 'Renamed', tags: [] });
    await member.update(`pages/${page.documentId}`, { blocks: [] }, { status: 'draft' });
    await member.create('projects', { name: 'Extra' });
    await member.delete(`comments/${(await member.read('comments'))[0].documentId}`);
    await owner.delete('homepage');
    await owner.update('homepage', { name: 'Another document' });
    const extra = await uploaded(member, 'extra.txt');
    await newContents(member, contract, 'Other terms');
    return { ...acme, file, content, files, extra };
  }
  const CHANGES = {
    [uid('project')]: [0, 1, 1],
    [uid('page')]: [0, 1, 0],
    [uid('comment')]: [1, 0, 0],
    [uid('homepage')]: [1, 0, 1],
    [FILE]: [0, 1, 1],
  };
  /** New contents get a new name. */
  const nameless = (content) =>
    JSON.parse(JSON.stringify(content).replace(/contract_[0-9a-f]{10}/g, 'contract'));

  it('brings back every entry, link and file, and deletes the contents that went', async () => {
    const acme = await changedCustomer();
    const others = await contentOf(app, globex.organization);

    expect(changedIn(await replace(acme.file))).toEqual(CHANGES);

    expect(nameless(await contentOf(app, acme.organization))).toEqual(nameless(acme.content));
    expect(await textOf(acme.member, acme.contract)).toMatch(/^Contents of/);
    expect(nameless(storedFiles(app)).sort()).toEqual(nameless(acme.files).sort());
    expect(await statusAt(app, acme.photo.url)).toBe(200);
    expect(await contentOf(app, globex.organization)).toEqual(others);
    expect((await app.service('audit', 'run')).findings).toEqual([]);
  });

  it('lists the same changes in a dry run, and makes none', async () => {
    const acme = await changedCustomer();
    const before = [await contentOf(app, acme.organization), await everything()];

    expect(changedIn(await replace(acme.file, { dryRun: true }))).toEqual(CHANGES);

    expect([await contentOf(app, acme.organization), await everything()]).toEqual(before);
  });

  it('changes nothing, in the storage either, if it fails at the end', async () => {
    const acme = await changedCustomer();
    const before = [await contentOf(app, acme.organization), await everything()];
    const file = await edited(app, acme.file, ({ rows }) => (rows(ORGANIZATION)[0].settings = []));

    await expect(replace(file)).rejects.toMatchObject({ details: { code: 'ARCHIVE_DAMAGED' } });

    expect([await contentOf(app, acme.organization), await everything()]).toEqual(before);
    expect(await textOf(acme.member, acme.contract)).toBe('Other terms');
  });

  // SQLite has one connection, so there a request waits for the commit.
  (process.env.DATABASE_CLIENT ? it : it.skip)('shows the old site until it commits', async () => {
    const acme = await changedCustomer();
    await app.run((strapi, file) => {
      const { provider } = strapi.plugin('upload');
      const { uploadStream } = provider;
      const resumed = new Promise((resolve) => (globalThis.resume = resolve));
      return new Promise((paused, failed) => {
        provider.uploadStream = async (object) => {
          provider.uploadStream = uploadStream;
          paused();
          await resumed;
          return uploadStream(object);
        };
        const transfer = strapi.plugin('multi-tenant').service('transfer');
        globalThis.swap = transfer.import({ file, replace: true }).catch(failed);
      });
    }, acme.file);

    const during = [names(await acme.member.read('projects')), await statusAt(app, acme.extra.url)];
    await app.run(() => (globalThis.resume(), globalThis.swap));

    expect(during).toEqual([expect.arrayContaining(['Extra', 'Renamed']), 200]);
    expect(names(await acme.member.read('projects'))).not.toContain('Extra');
    expect(await statusAt(app, acme.extra.url)).toBe(404);
  });
});

it('takes staging’s content, and keeps production’s people, identity and plan', async () => {
  const acme = await newCustomer();
  const { documentId, slug, name } = acme.organization;
  await importInto(staging, await archiveOf(app, acme), { members: false, slug: 'on-staging' });
  const editor = await staging.user(acme.head, 'owner');
  const added = await staging.group('Only on staging', { parent: acme.team });
  const image = await uploaded(editor, 'new.txt', 'New', { userGroup: added.documentId });
  await editor.create('projects', { name: 'New', userGroup: added.documentId, cover: image.id });
  await editor.update(`projects/${acme.first.documentId}`, { name: 'Edited' });
  await staging.documents(GROUP, 'update', { documentId: acme.team.documentId, data: { name } });
  await staging.documents(ORGANIZATION, 'update', {
    documentId,
    data: { name: 'Staging', state: 'maintenance', settings: { motto: 'New' }, isTemplate: true },
  });
  const late = await app.user(await app.group('Only here', { parent: acme.head }));
  const token = await app.token(acme.team, 'viewer');
  const entitlements = { limits: { members: 50 } };
  await app.documents(ORGANIZATION, 'update', { documentId, data: { entitlements } });
  await addDomain(acme.organization, `${slug}.example.test`);
  const [sample] = await query(uid('sample'), 'findMany', { where: { name: `${name} sample` } });

  const { changes } = await replace(await archiveOf(staging, acme));

  expect(changes[GROUP]).toMatchObject({ added: 1, kept: 3, removed: 0 });
  expect(await query(ORGANIZATION, 'findOne', { where: { documentId } })).toMatchObject({
    ...{ name, slug, state: 'active', entitlements, isTemplate: null },
    settings: { motto: 'New' },
  });
  expect(names(await token.read('projects'))).toEqual(expect.arrayContaining(['Edited', 'New']));
  expect(await late.read('projects')).toEqual([]);
  expect((await acme.viewer.post('projects', {})).code).toBe('ROLE_TOO_LOW');
  expect(
    await query('plugin::multi-tenant.domain', 'findMany', { where: { organization: documentId } })
  ).toHaveLength(1);
  expect((await query(GROUP, 'findOne', { where: { id: acme.team.id } })).name).toBe(
    acme.team.name
  );
  // Staging has neither the account, nor the shared board, nor the password.
  const first = await query(uid('project'), 'findOne', {
    where: { id: acme.first.id },
    populate: ['lead'],
  });
  expect(first.lead.id).toBe(acme.member.id);
  const board = { where: { id: shared.board.id }, populate: ['projects'] };
  expect(names((await query(uid('board'), 'findOne', board)).projects)).toContain('Edited');
  expect(await query(uid('sample'), 'findOne', { where: { id: sample.id } })).toEqual(sample);
  expect((await app.service('audit', 'run')).findings).toEqual([]);
});

it('keeps the URL of a file that the other app had to rename', async () => {
  const acme = await newCustomer();
  const url = bare(acme.contract.url);
  const { documentId } = await acme.member.create('samples', { a_richtext: `[Terms](${url})` });
  const end = acme.contract.hash.slice(-10);
  const file = await edited(app, await archiveOf(app, acme), ({ entries }) => {
    for (const entry of entries.filter(({ json }) => json))
      entry.json = JSON.parse(JSON.stringify(entry.json).replaceAll(end, '0123456789'));
  });

  expect(changedIn(await replace(file))).toEqual({});

  const sample = await query(uid('sample'), 'findOne', { where: { documentId } });
  expect([sample.a_richtext, await statusAt(app, acme.contract.url)]).toEqual([
    `[Terms](${url})`,
    200,
  ]);
});

it('changes staging’s host before a file’s URL to its own', async () => {
  const acme = await newCustomer();
  const path = bare(acme.contract.url);
  const blocks = (host) => [
    {
      type: 'paragraph',
      children: [{ type: 'text', text: `${host}${path} https://other.test${path}` }],
    },
  ];
  const { documentId } = await acme.member.create('samples', {
    a_blocks: blocks('https://staging.test'),
  });
  const setUrl = (url) => app.run((strapi, url) => void strapi.config.set('server.url', url), url);
  await setUrl('https://staging.test');
  const file = await archiveOf(app, acme);
  await setUrl('https://live.test');

  await replace(file).finally(() => setUrl(''));

  const sample = await query(uid('sample'), 'findOne', { where: { documentId } });
  expect(sample.a_blocks).toEqual(blocks('https://live.test'));
});

it('puts files back into their folders, and removes the folders that the archive lacks', async () => {
  const acme = await newCustomer();
  const folder = (name, parent) =>
    acme.member.run((strapi, data) => strapi.plugin('upload').service('folder').create(data), {
      name,
      parent,
    });
  const putIn = ({ id, path }) =>
    queryAs(app, FILE, 'update', {
      where: { id: acme.contract.id },
      data: { folder: id, folderPath: path },
    });
  const inner = await folder('Inner', (await folder('Outer')).id);
  await putIn(inner);
  const file = await archiveOf(app, acme);
  await putIn(await folder('Later'));

  expect(changedIn(await replace(file))).toEqual({ [FILE]: [0, 1, 0], [FOLDER]: [0, 0, 1] });

  expect(
    await query(FILE, 'findOne', { where: { id: acme.contract.id }, populate: ['folder'] })
  ).toMatchObject({ folderPath: inner.path, folder: { name: 'Inner', path: inner.path } });
});

it('is for the platform, and needs the organization to be here', async () => {
  const acme = await newCustomer();
  const file = await archiveOf(app, acme);
  const attempt = (who) =>
    who.attempt(
      (strapi, file) =>
        strapi.plugin('multi-tenant').service('transfer').import({ file, replace: true }),
      file
    );
  const callers = [acme.owner, acme.viewer, globex.owner, await app.token(acme.head), app.visitor];

  for (const who of callers) expect((await attempt(who)).status).toBe(403);
  await expect(importInto(staging, file, { replace: true })).rejects.toThrow('not in this app');
  await expect(replace(file, { copy: true })).rejects.toThrow('leave out copy');
  expect((await replace(file)).organization.slug).toBe(acme.organization.slug);
});
