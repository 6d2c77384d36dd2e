// Where signatures must turn up, and where they must not.
import { purgeFrom } from '../../support/archives';
import { panel } from '../../support/editors';
import { FILE } from '../../support/fixtures';
import { addFrench } from '../../support/locales';
import { uid } from '../../support/schemas';
import { bare, picture, statusAt, uploaded } from '../../support/uploads';
import { app, localFile } from './storage.setup';

const status = (url) => statusAt(app, url);

it('keeps them out of events', async () => {
  const { frontend } = await app.acme();
  const editor = panel(await app.admin({ group: frontend.group }));
  const file = await uploaded(frontend, 'a.txt');
  const memo = await frontend.create('memos', { cover: file.id, body: file.url });
  await app.run((strapi) => {
    globalThis.unpublished = new Promise((resolve) =>
      strapi.eventHub.once('entry.unpublish', resolve)
    );
  });

  expect((await editor.act('memo', memo, 'unpublish', {})).data.cover.url).toContain('signature=');
  const { entry } = await app.run(() => globalThis.unpublished);
  expect([entry.body, entry.cover.url]).toEqual([bare(file.url), bare(file.url)]);
});

it('stores none in an escaped address or a key, and counts those as uses', async () => {
  const { frontend } = await app.acme();
  const forms = [
    (url) => ({ link: `/_next/image?url=${encodeURIComponent(url)}&w=64` }),
    (url) => ({ note: JSON.stringify({ url }).replaceAll('/', '\\/') }),
    (url) => ({ body: `![](${url.replaceAll('_', '\\_')})` }),
    (url) => ({ extra: { [url]: 'A caption' } }),
  ];
  const unsigned = (data) => JSON.stringify(data).replace(/\d+\.[0-9a-f]{64}/, '');

  for (const form of forms) {
    const { url } = await uploaded(frontend, 'a.txt');
    const [name] = Object.keys(form(url));
    const memo = await frontend.create('memos', form(url));
    const stored = await app.run(
      (strapi, uid, id) => strapi.db.query(uid).findOne({ where: { id } }),
      uid('memo'),
      memo.id
    );

    expect(stored).toMatchObject(form(bare(url)));
    expect(unsigned(memo[name])).toBe(unsigned(form(url)[name]));
    expect(await status(bare(url))).toBe(403);
    await frontend.create('posts', form(url));
    expect(await status(bare(url))).toBe(200);
  }
});

it('gives them to what the upload service returns from a write, and takes a query after them', async () => {
  const { frontend } = await app.acme();

  const urls = await frontend.run(async (strapi, file) => {
    const service = strapi.plugin('upload').service('upload');
    const [added] = await service.upload({ data: {}, files: { ...file } });
    const renamed = await service.updateFileInfo(added.id, { name: 'b.txt' });
    const replaced = await service.replace(added.id, { data: {}, file: { ...file } });
    return [added.url, renamed.url, replaced.url];
  }, localFile());

  expect(await Promise.all([...urls, `${urls[0]}?width=100`].map(status))).toEqual([
    200, 200, 200, 200,
  ]);
  expect(await status(`${bare(urls[0])}?width=100`)).toBe(403);
});

it('gives them to the panel’s form for a new locale, and takes back a text that they lengthen', async () => {
  await addFrench(app);
  const { frontend } = await app.acme();
  const editor = panel(await app.admin({ group: frontend.group }));
  const file = await uploaded(frontend, 'a.txt');
  const page = await frontend.create('pages', { cover: file.id, body: file.url });

  const [prefill] = (await editor.open('page', page, { locale: 'fr' })).body.meta.availableLocales;
  const { nonLocalizedFields: shared } = (
    await editor.post('/i18n/content-manager/actions/get-non-localized-fields', {
      model: uid('page'),
      id: page.id,
      locale: 'fr',
    })
  ).body;

  for (const { cover, body } of [prefill, shared])
    expect([await status(cover.url), await status(body)]).toEqual([200, 200]);
  expect(page.body.length).toBeGreaterThan(100);
  expect((await frontend.put(`pages/${page.documentId}`, { body: page.body })).status).toBe(200);
});

it('gives none for what a stranger sends to a route that sanitizes it', async () => {
  const { frontend, rival } = await app.acme();
  const file = await uploaded(frontend, 'a.txt');
  const { id } = await frontend.create('memos', { body: file.url });
  const url = bare(file.url);
  const echo = (who, data) =>
    who.run(
      (strapi, uid, data) => strapi.contentAPI.sanitize.output(data, strapi.getModel(uid)),
      uid('memo'),
      data
    );

  for (const cover of [{ url }, { url, isUrlSigned: true }])
    expect(JSON.stringify(await echo(rival, { id, body: url, cover }))).not.toContain('signature');
  const own = await echo(frontend, { id, body: url, cover: { url } });
  expect([await status(own.body), await status(own.cover.url)]).toEqual([200, 200]);
});

it('demands one for a format that the app adds, and stores none with it', async () => {
  const { frontend } = await app.acme();
  const file = await uploaded(frontend, 'a.png', await picture());
  const again = await uploaded(frontend, `${file.hash}.txt`);
  await frontend.create('posts', { cover: again.id });

  const { formats } = await app.run(
    async (strapi, uid, id) => {
      const upload = strapi.plugin('upload');
      const { hash, formats } = await upload.service('upload').findOne(id);
      const webp = { hash: `${hash}_webp`, ext: '.webp', buffer: Buffer.from('x') };
      await upload.provider.upload(webp);
      const data = { formats: { ...formats, webp: { ...webp, buffer: undefined } } };
      return strapi.db.query(uid).update({ where: { id }, data });
    },
    FILE,
    file.id
  );

  expect(JSON.stringify(formats)).not.toMatch(/signature|isUrlSigned/);
  const signed = (await frontend.get(`upload/files/${file.id}`)).body.formats.webp.url;
  expect(await Promise.all([formats.webp.url, signed, bare(again.url)].map(status))).toEqual([
    403, 200, 200,
  ]);
});

it('still demands one after a file’s row or its organization is gone', async () => {
  const { organization, frontend, rival } = await app.acme();
  const [deleted, kept] = [await uploaded(frontend, 'a.txt'), await uploaded(frontend, 'b.txt')];
  const { documentId } = await app.documents(uid('banner'), 'create', {
    data: { contract: kept.id },
  });

  await app.documents(FILE, 'delete', { documentId: deleted.documentId });
  await purgeFrom(app, organization);

  const { contract } = await app.documents(uid('banner'), 'findOne', {
    documentId,
    populate: 'contract',
  });
  expect(await Promise.all([bare(deleted.url), bare(kept.url), contract.url].map(status))).toEqual([
    403, 403, 200,
  ]);

  const editor = panel(await app.admin({ group: rival.group }));
  expect((await editor.open('banner', { documentId })).data.contract).toBeNull();
  await app.documents(uid('banner'), 'delete', { documentId });
  expect(await status(bare(kept.url))).toBe(403);
});
