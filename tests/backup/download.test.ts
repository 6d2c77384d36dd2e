import { randomBytes } from 'node:crypto';
import { mkdtempSync, readdirSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

import { importInto, newPath, purgeFrom, unpack } from '../support/archives';
import { names } from '../support/client';
import { ORGANIZATION } from '../support/fixtures';
import { addFrench } from '../support/locales';
import { localizedText, relation, text, uid, userGroup } from '../support/schemas';
import { at, MANAGE, READ } from '../support/screens';
import { useSharedApp } from '../support/shared-app';
import { uploaded } from '../support/uploads';

const hidden = (attribute) => ({ ...attribute, private: true });
const seo = { type: 'component', component: 'parts.seo' };
const app = useSharedApp({
  types: {
    note: {
      tenancy: { scoped: true },
      attributes: {
        name: text,
        price: text,
        userGroup: hidden(userGroup),
        verdict: hidden(text),
        code: { type: 'password' },
        contract: hidden({ type: 'media' }),
        cover: { type: 'media' },
        reviewer: relation('manyToOne', 'plugin::users-permissions.user'),
        seo,
        review: hidden(seo),
      },
    },
    invoice: { tenancy: { scoped: true }, attributes: { name: text, userGroup } },
    line: {
      tenancy: { scoped: true, attribute: 'invoice' },
      attributes: { name: text, invoice: relation('manyToOne', 'invoice') },
    },
    page: {
      tenancy: { scoped: true },
      localized: true,
      attributes: { name: localizedText, userGroup },
    },
    ticket: { attributes: { note: relation('manyToOne', 'note') } },
  },
  components: { seo: { title: text, score: hidden(text) } },
});

beforeAll(() => addFrench(app));

async function customer() {
  const organization = await app.organization();
  const root = await app.group('Root', { organization });
  const editor = await app.admin({ group: root, role: 'owner', actions: [READ, MANAGE] });
  const path = `/api/multi-tenant/organizations/${organization.documentId}/archive`;
  return { organization, root, editor, owner: await app.user(root, 'owner'), path };
}

async function save({ headers }, path) {
  const response = await fetch(app.url + path, { headers });
  expect([response.status, response.headers.get('content-type')]).toEqual([
    200,
    'application/gzip',
  ]);
  const file = newPath(app);
  writeFileSync(file, Buffer.from(await response.arrayBuffer()));
  const entries = await unpack(file);
  return { file, all: entries.map(({ json, bytes }) => bytes ?? JSON.stringify(json)).join() };
}

async function eventually(check) {
  while (!(await check())) await sleep(50);
}

it('is for the organization’s owners and for staff', async () => {
  const { organization, root, owner, editor, path } = await customer();
  const [rival, team] = [await customer(), await app.group('Team', { parent: root })];
  await owner.create('notes', { name: 'Ours' });
  await rival.owner.create('notes', { name: 'Theirs' });
  const screen = at(organization, 'archive');
  const refused = [
    await rival.owner.get(path),
    await rival.editor.get(screen),
    await (await app.user(team, 'manager')).get(path),
    await (await app.admin({ group: root, role: 'manager', actions: [MANAGE] })).get(screen),
    await (await app.admin({ group: root, role: 'owner', actions: [READ] })).get(screen),
    await (await app.user(root, 'viewer')).get(path),
    await (await app.token(root)).get(path),
    await (await app.token()).get(path),
    await app.visitor.in(organization).get(path),
  ];

  expect(refused.map(({ status }) => status)).toEqual([
    404, 404, 403, 403, 403, 403, 403, 403, 403,
  ]);
  await app.documents(ORGANIZATION, 'update', {
    documentId: organization.documentId,
    data: { state: 'maintenance' },
  });
  for (const [who, url] of [
    [owner, path],
    [editor, screen],
    [await app.admin({ actions: 'super' }), screen],
  ]) {
    const { all } = await save(who, url);
    expect([all.includes('Ours'), all.includes('Theirs')]).toEqual([true, false]);
  }
});

it('holds nothing private, nothing of the platform’s, and opens again', async () => {
  const { organization, root, owner, path } = await customer();
  const [staff, stranger] = [await app.admin({ actions: 'super' }), await app.user()];
  const contract = await app.documents('plugin::upload.file', 'create', {
    data: {
      name: 'SECRET',
      hash: 'SECRET',
      mime: 'text/plain',
      size: 1,
      url: '/',
      provider: 'local',
      folderPath: '/',
    },
  });
  const cover = await uploaded(owner, 'cover.txt');
  const note = await app.documents(uid('note'), 'create', {
    data: {
      ...{ name: 'Note', userGroup: root.documentId, verdict: 'SECRET', code: 'SECRET' },
      ...{ contract: contract.id, cover: cover.id, reviewer: stranger.id, createdBy: staff.id },
      seo: { title: 'Title', score: 'SECRET' },
      review: { title: 'SECRET' },
    },
  });
  const ticket = await app.documents(uid('ticket'), 'create', { data: { note: note.documentId } });
  await app.documents(ORGANIZATION, 'update', {
    documentId: organization.documentId,
    data: { entitlements: { limits: { members: 987654 } } },
  });

  const { file, all } = await save(owner, path);

  const secrets = ['SECRET', '$2a$', '$2b$', '"verdict"', '"members":987654'];
  for (const secret of [...secrets, staff.documentId, stranger.documentId, ticket.documentId])
    expect([secret, all.includes(secret)]).toEqual([secret, false]);
  await expect(importInto(app, file, { replace: true })).rejects.toThrow('owner’s download');
  await purgeFrom(app, organization);
  await importInto(app, file);
  expect(await owner.read('notes', { populate: ['seo', 'cover'] })).toMatchObject([
    { name: 'Note', seo: { title: 'Title' }, cover: { name: 'cover.txt' } },
  ]);
});

it('leaves out the types, fields and locales that the owner’s Strapi role may not read', async () => {
  const { organization, owner, editor } = await customer();
  await owner.create('notes', { name: 'Note', price: 'SECRET', seo: { title: 'Title' } });
  const invoice = await owner.create('invoices', { name: 'SECRET' });
  await owner.create('lines', { name: 'Line', invoice: invoice.documentId });
  const page = await owner.create('pages', { name: 'English' });
  await owner.update(`pages/${page.documentId}`, { name: 'SECRET' }, { locale: 'fr' });
  const restrict = (type, data) =>
    app.run(
      async (strapi, name, subject, data) => {
        const permissions = strapi.db.query('admin::permission');
        const action = 'plugin::content-manager.explorer.read';
        const { id } = await permissions.findOne({ where: { action, subject, role: { name } } });
        await permissions.update({ where: { id }, data });
      },
      editor.email,
      uid(type),
      data
    );
  await restrict('note', { properties: { fields: ['name', 'seo.title'] } });
  await restrict('page', { properties: { fields: ['name'], locales: ['en'] } });
  await restrict('invoice', { conditions: ['admin::is-creator'] });

  const { file, all } = await save(editor, at(organization, 'archive'));

  expect(all).not.toContain('SECRET');
  await purgeFrom(app, organization);
  await importInto(app, file);
  const kept = await Promise.all(['notes', 'lines', 'pages'].map((type) => owner.read(type)));
  expect([names(kept.flat()), all.includes('Title')]).toEqual([['English', 'Line', 'Note'], true]);
});

describe('a reader who stops reading', () => {
  let temporary, usual;
  const setTmpdir = (folder) => app.run((_, folder) => void (process.env.TMPDIR = folder), folder);

  beforeAll(async () => {
    usual = await app.run(() => process.env.TMPDIR ?? '');
    await setTmpdir((temporary = mkdtempSync(join(app.folder, 'tmp-'))));
  });
  afterAll(() => setTmpdir(usual));

  const leftovers = () =>
    readdirSync(temporary, { recursive: true }).filter((name) => name.startsWith('tenancy-export'));

  /** Noise does not compress, so this is more than the sockets between the two can buffer. */
  async function stalled() {
    const acme = await customer();
    await uploaded(acme.owner, 'large.bin', randomBytes(24 * 2 ** 20));
    const response = await new Promise((resolve) =>
      get(app.url + acme.path, { headers: acme.owner.headers }, resolve)
    );
    await eventually(() => leftovers().some((name) => name.endsWith('contents')));
    return { ...acme, response };
  }

  it('holds no connection, blocks a second download, and leaves nothing when cancelled', async () => {
    const { owner, path, response } = await stalled();
    const other = await customer();

    await eventually(() => app.run((strapi) => strapi.db.connection.client.pool.numUsed() === 0));
    expect((await owner.get(path)).code).toBe('RATE_LIMITED');
    await save(other.owner, other.path);

    response.destroy();
    await eventually(async () => (await owner.get(path)).status === 200);
    expect(leftovers()).toEqual([]);
  });

  it('gets a broken connection, and no complete archive, if the export fails', async () => {
    const { organization, response } = await stalled();
    await purgeFrom(app, organization);

    await expect(response.toArray()).rejects.toThrow('aborted');
  });
});
