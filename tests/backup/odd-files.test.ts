import { renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';

import { app } from '../isolation/media/storage.setup';
import { download, exportOf, importInto, purgeFrom } from '../support/archives';
import { FILE } from '../support/fixtures';
import { uid } from '../support/schemas';
import { bare, statusAt, uploaded } from '../support/uploads';

const onDisk = (url) => join(app.folder, 'public', bare(url));
const change = ({ id }, data) =>
  app.run(
    (strapi, uid, id, data) => strapi.db.query(uid).update({ where: { id }, data }),
    FILE,
    id,
    data
  );

async function restore(organization, meanwhile = () => undefined) {
  const { file } = await exportOf(app, organization);
  await purgeFrom(app, organization);
  meanwhile();
  return importInto(app, file);
}

it('keeps an address that was pasted without the right from granting anything', async () => {
  const { organization, head, frontend, backend } = await app.acme();
  const [secret, own] = [await uploaded(backend, 'secret.txt'), await uploaded(head, 'own.txt')];
  await frontend.create('posts', { body: bare(secret.url) });
  await head.create('posts', { body: own.url, userGroup: frontend.group.documentId });

  const copy = await importInto(app, (await exportOf(app, organization)).file, { copy: true });
  await restore(organization);

  for (const site of [organization, copy.organization]) {
    const posts = await app.visitor.in(site).read('posts', { sort: 'id' });
    expect(await Promise.all(posts.map(({ body }) => statusAt(app, body)))).toEqual([403, 200]);
  }
});

it('takes files whose names a script has given', async () => {
  const { organization, frontend } = await app.acme();
  for (const hash of ['media/a_0123456789', '.hidden', '', null])
    await change(await uploaded(frontend, 'a.txt'), { hash });

  expect((await restore(organization)).files).toBe(4);
  const { body: files } = await frontend.get('upload/files');
  expect(new Set(files.map(({ url }) => bare(url))).size).toBe(4);
});

it('renames a file of Strapi 3 in the texts of a copy', async () => {
  const { organization, frontend } = await app.acme();
  const file = await uploaded(frontend, 'a.txt');
  const hash = 'c0ffee'.repeat(6).slice(0, 32);
  const url = bare(file.url).replace(file.hash, hash);
  renameSync(onDisk(file.url), onDisk(url));
  await change(file, { hash, url });
  await frontend.create('memos', { body: url });

  const copy = await importInto(app, (await exportOf(app, organization)).file, { copy: true });
  await purgeFrom(app, organization);

  const [{ body }] = await frontend.in(copy.organization).read('memos');
  expect(String(await download(app, { url: body }))).toBe('Contents of a.txt');
});

it('brings back the lost bytes of a file that the purge had kept', async () => {
  const { organization, frontend } = await app.acme();
  const file = await uploaded(frontend, 'a.txt');
  await frontend.create('banners', { cover: file.id });

  await restore(organization, () => rmSync(onDisk(file.url)));

  expect(String(await download(app, file))).toBe('Contents of a.txt');
});

it('keeps the links to a shared entry of versions that fall into different parts', async () => {
  const { organization, frontend } = await app.acme();
  await app.run(
    async (strapi, [memo, banner], userGroup) => {
      const drafts = [];
      for (let count = 0; count < 251; count += 1) {
        const { id } = await strapi.db.query(banner).create({ data: { publishedAt: new Date() } });
        drafts.push({ documentId: `m${count}`, banner: id, userGroup });
      }
      // Drafts first, so that the last published versions are in the second part.
      for (const publishedAt of [null, new Date()]) {
        for (const { banner: linked, ...data } of drafts) {
          const { id } = await strapi.db.query(memo).create({ data: { ...data, publishedAt } });
          await strapi.db.connection('memos_banner_lnk').insert({ memo_id: id, banner_id: linked });
        }
      }
    },
    [uid('memo'), uid('banner')],
    frontend.group.id
  );

  expect((await restore(organization)).lostLinks).toEqual([]);
  expect(await app.database.use((knex) => knex('memos_banner_lnk'))).toHaveLength(502);
});

it('leaves a shared entry’s polymorphic link to another type, whose id a restored row has', async () => {
  const { organization, frontend, rival } = await app.acme();
  const memo = await frontend.create('memos', {}, { status: 'draft' });
  const banner = await frontend.create('banners', {});
  const spot = (values) =>
    app.database.use((knex) => knex('banners').where({ id: banner.id }).update(values));
  await spot({ target_type: uid('memo'), target_id: memo.id });
  const { file } = await exportOf(app, organization);
  await purgeFrom(app, organization);
  const next = {
    target_type: uid('post'),
    target_id: (await rival.create('memos', {}, { status: 'draft' })).id + 1,
  };
  await spot(next);

  const { lostLinks } = await importInto(app, file);

  expect((await frontend.read('memos', { status: 'draft' }))[0].id).toBe(next.target_id);
  expect(lostLinks).toMatchObject([{ attribute: 'spot', reason: 'taken' }]);
});
