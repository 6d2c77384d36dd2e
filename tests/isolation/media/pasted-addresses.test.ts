import { purgeFrom } from '../../support/archives';
import { panel } from '../../support/editors';
import { FILE, ORGANIZATION } from '../../support/fixtures';
import { uid } from '../../support/schemas';
import { bare, statusAt, uploaded } from '../../support/uploads';
import { app, changeOrganization } from './storage.setup';

const status = (url) => statusAt(app, url);
const pasting = (url) => ({ link: url, note: url, extra: { files: [{ at: url }] } });
const urlsIn = ({ link, note, extra }) => [link, note, extra.files[0].at];
const query = (who, uid, method, params) =>
  who.run(
    (strapi, uid, method, params) => strapi.db.query(uid)[method](params),
    uid,
    method,
    params
  );

describe('a signed address in a string, a text or JSON', () => {
  it('is stored plain and read with a fresh signature, in components too', async () => {
    const { frontend } = await app.acme();
    const { url } = await uploaded(frontend, 'a.txt');
    const zone = [{ __component: 'parts.figure', ...pasting(url) }];
    const entries = [
      await frontend.create('memos', pasting(url)),
      await frontend.create('memos', { zone }),
    ];

    const [own, holder] = await frontend.read('memos', { populate: 'zone', sort: 'id' });
    const urls = [own, holder.zone[0]].flatMap(urlsIn);
    expect(await Promise.all(urls.map(status))).toEqual(Array(6).fill(200));
    const where = { documentId: entries.map(({ documentId }) => documentId) };
    const stored = await query(frontend, uid('memo'), 'findMany', { where, populate: ['zone'] });
    expect(JSON.stringify(stored)).not.toContain('signature');
    expect(await status(bare(url))).toBe(403);
  });

  it.each(['memo', 'tag'])('is not stored by any db.query write of a %s', async (type) => {
    const { frontend, backend } = await app.acme();
    const { url } = await uploaded(frontend, 'a.txt');
    const write = (method, params) => query(frontend, uid(type), method, params);
    const data = { note: url };
    const blank = async () => ({ id: (await write('create', { data: { note: '' } })).id });
    const ids = [
      (await write('create', { data })).id,
      ...(await write('createMany', { data: [data] })).ids,
    ];
    for (const method of ['update', 'updateMany']) {
      const where = await blank();
      await write(method, { where, data });
      ids.push(where.id);
    }

    const stored = await write('findMany', { where: { id: ids } });
    expect(stored.map(({ note }) => note)).toEqual(Array(4).fill(bare(url)));
    const read = (who) => who.read(`${type}s`, { filters: { note: bare(url) } });
    const statuses = async (who) => Promise.all((await read(who)).map(({ note }) => status(note)));
    expect(await statuses(frontend)).toEqual(Array(4).fill(200));
    expect(await statuses(backend)).not.toContain(200);
    expect(await status(bare(url))).toBe(403);
  });

  it('opens for visitors while a published entry or the settings hold it', async () => {
    const { frontend, organization } = await app.acme();
    const [first, second] = [await uploaded(frontend, 'a.txt'), await uploaded(frontend, 'b.txt')];
    const { documentId } = await frontend.create('posts', { note: first.url });
    await changeOrganization(organization, { settings: { icon: second.url } });

    const site = app.visitor.in(organization);
    const [{ note }] = await site.read('posts');
    const { settings } = await site.read('multi-tenant/current');
    expect([note, settings.icon]).toEqual([bare(first.url), bare(second.url)]);
    expect([await status(note), await status(settings.icon)]).toEqual([200, 200]);

    await frontend.update(`posts/${documentId}`, { note: '' });
    await changeOrganization(organization, { settings: {} });
    expect([await status(note), await status(settings.icon)]).toEqual([403, 403]);
  });

  it('gives nothing to a stranger who pastes it', async () => {
    const { frontend, backend, rival, globex } = await app.acme();
    const { url } = await uploaded(frontend, 'a.txt');
    await app.documents(ORGANIZATION, 'update', {
      documentId: globex.documentId,
      data: { settings: { url } },
    });

    for (const stranger of [backend, rival])
      for (const path of ['posts', 'banners'])
        expect(urlsIn(await stranger.create(path, pasting(url)))).toEqual(Array(3).fill(bare(url)));
    expect([await status(bare(url)), await status(url)]).toEqual([403, 200]);
  });
});

it('refuses a file’s row that names another tenant’s contents', async () => {
  const { frontend, rival } = await app.acme();
  const { hash, ext, url } = await uploaded(frontend, 'a.txt');
  const data = { name: 'Copy', hash, ext, url: bare(url) };
  const create = (who) =>
    who.attempt((strapi, uid, data) => strapi.db.query(uid).create({ data }), FILE, data);

  expect([(await create(rival)).code, (await create(frontend)).status]).toEqual([
    'OUT_OF_REACH',
    200,
  ]);
});

describe('a file in a private attribute of a shared entry', () => {
  const populate = ['contract', 'annex.image'];

  it('is neither shown to nor published by another tenant’s editor', async () => {
    const { frontend, rival } = await app.acme();
    const [own, other] = [
      panel(await app.admin({ group: frontend.group })),
      panel(await app.admin({ group: rival.group })),
    ];
    const file = await uploaded(frontend, 'contract.txt');
    const banner = await own.add('banner', {
      contract: file.id,
      annex: { image: file.id },
      terms: file.url,
    });
    const { documentId } = banner;

    const seen = (await other.open('banner', banner)).data;
    const inCode = await rival.run(
      (strapi, uid, params) => strapi.documents(uid).findOne(params),
      uid('banner'),
      { documentId, populate }
    );
    for (const { contract, annex, terms } of [seen, inCode])
      expect([contract, annex.image, terms]).toEqual([null, null, bare(file.url)]);
    expect((await other.get(`/upload/files/${file.id}`)).status).toBe(404);
    expect((await other.save('banner', banner, { cover: file.id })).status).toBe(400);
    const saved = await other.save('banner', banner, {
      contract: null,
      annex: seen.annex,
      body: seen.terms,
    });
    expect([saved.data.body, await status(bare(file.url))]).toEqual([bare(file.url), 403]);

    const { contract, annex, terms } = (await own.open('banner', banner)).data;
    expect(await Promise.all([contract.url, annex.image.url, terms].map(status))).toEqual([
      200, 200, 200,
    ]);
  });

  it('is met by no filter, sort or count of another tenant', async () => {
    const { organization, frontend, rival } = await app.acme();
    const { id, hash } = await uploaded(frontend, 'layoffs.txt');
    const own = panel(await app.admin({ group: frontend.group }));
    const { documentId } = await own.add('banner', {
      name: hash,
      contract: id,
      annex: { image: id },
    });
    await app.documents(uid('banner'), 'update', { documentId, data: { papers: [id] } });
    const inZone = await uploaded(frontend, 'open.txt');
    const zone = [{ __component: 'parts.figure', image: inZone.id }];
    // The newer entry sorts first, unless the names of the files count.
    await own.add('banner', { name: hash, zone, contract: (await uploaded(frontend, 'a.txt')).id });
    const ask = (who) =>
      who.run(
        async (strapi, uid, documentId, hash, open) => {
          const banners = strapi.documents(uid);
          const one = (populate) => banners.findOne({ documentId, populate });
          const [first] = await banners.findMany({
            sort: ['contract.name:desc', 'id:desc'],
            filters: { name: hash },
          });
          const zones = await banners.findMany({
            populate: { zone: { on: { 'parts.figure': { filters: { image: { hash: open } } } } } },
          });
          return [
            await banners.count({ filters: { contract: { hash } } }),
            await banners.count({ filters: { annex: { image: { hash } } } }),
            await banners.count({ filters: { documentId, contract: { id: { $notNull: true } } } }),
            Number(first.documentId === documentId),
            Number(Boolean((await one({ annex: { filters: { image: { hash } } } })).annex)),
            (await one({ papers: { count: true, filters: { hash } } })).papers.count,
            await banners.count({ filters: { papers: { hash } } }),
            zones.flatMap(({ zone }) => zone).length,
          ];
        },
        uid('banner'),
        documentId,
        hash,
        inZone.hash
      );
    const other = panel(await app.admin({ group: rival.group }));
    const filters = { contract: { name: { $startsWith: 'layoffs' } } };

    expect(await ask(frontend)).toEqual(Array(8).fill(1));
    expect(await ask(rival)).toEqual([0, 0, 0, 0, 0, 0, 0, 1]);
    expect(await own.list('banner', { filters })).toHaveLength(1);
    expect(await other.list('banner', { filters })).toEqual([]);
    await purgeFrom(app, organization);
    expect(await app.documents(uid('banner'), 'count', { filters })).toBe(1);
    expect(await other.list('banner', { filters })).toEqual([]);
  });

  it('is shown to every editor if it is the platform’s', async () => {
    const { rival } = await app.acme();
    const [staff, editor] = [
      panel(await app.admin({ actions: 'super' })),
      panel(await app.admin({ group: rival.group })),
    ];
    const { id } = await app.run(
      (strapi, uid) =>
        strapi.db
          .query(uid)
          .create({ data: { name: 'Terms', hash: 'terms', url: '/uploads/terms' } }),
      FILE
    );
    const banner = await staff.add('banner', { contract: id });

    expect((await editor.save('banner', banner, { contract: id })).data.contract.name).toBe(
      'Terms'
    );
    expect(await editor.list('banner', { filters: { contract: { id } } })).toHaveLength(1);
  });
});
