import { existsSync } from 'node:fs';

import { defineApp } from '../support/app';
import { download, exportOf, importInto, newPath, purgeFrom, unpack } from '../support/archives';
import { ORGANIZATION } from '../support/fixtures';
import { media } from '../support/page-builder';
import { itKeepsFiles, memo } from '../support/providers';
import { describeWithS3, useS3 } from '../support/s3';
import { userGroup } from '../support/schemas';
import { bare, picture, sendFiles, statusAt, uploaded } from '../support/uploads';

describeWithS3('with Strapi’s S3 provider and a private bucket', () => {
  const s3 = useS3();
  const config = {
    privateFiles: true,
    storagePrefix: true,
    limits: { storage: ({ settings }) => settings?.storage },
  };
  const app = defineApp({
    config,
    types: { memo: { tenancy: { scoped: true }, attributes: { cover: media, userGroup } } },
  });
  beforeAll(() => app.start({ plugins: s3.plugins() }));
  afterAll(() => app.stop());

  const keysOf = async ({ documentId }) =>
    (await s3.keys()).filter((key) => key.startsWith(`app/org-${documentId}/`));
  const coverOf = async (who) => (await who.read('memos', { populate: 'cover' }))[0].cover;

  it('stores, signs, replaces and deletes a file in its organization’s folder', async () => {
    const { organization, frontend } = await app.acme();
    const { id } = await uploaded(frontend, 'a.png', await picture());
    await frontend.create('memos', { cover: id });
    const cover = await coverOf(frontend);
    const urls = [cover.url, cover.formats.small.url];

    expect(await keysOf(organization)).toHaveLength(3);
    expect(
      await Promise.all([...urls, ...urls.map(bare)].map((url) => statusAt(app, url)))
    ).toEqual([200, 200, 403, 403]);

    await uploaded(frontend, 'b.txt', 'New', { path: `upload?id=${id}` });
    expect(await keysOf(organization)).toHaveLength(1);
    expect(String(await download(app, await coverOf(frontend)))).toBe('New');
    await frontend.delete(`upload/files/${id}`);
    expect(await s3.keys()).toEqual([]);
  });

  it('leaves nothing in the bucket beyond the limit', async () => {
    const { organization, frontend } = await app.acme();
    const { documentId } = organization;
    await app.documents(ORGANIZATION, 'update', {
      documentId,
      data: { settings: { storage: 1000 } },
    });

    const answers = await Promise.all(
      Array.from({ length: 5 }, () => sendFiles(frontend, { 'a.txt': 'x'.repeat(400) }))
    );

    expect(answers.filter(({ code }) => code === 'LIMIT_REACHED')).toHaveLength(3);
    expect(await keysOf(organization)).toHaveLength(2);
  });

  it('exports, purges and restores an organization’s objects, and no other’s', async () => {
    const { organization, globex, frontend, rival } = await app.acme();
    const file = await uploaded(frontend, 'a.png', await picture());
    await frontend.create('memos', { cover: file.id });
    await uploaded(rival, 'b.txt');
    const contents = await download(app, await coverOf(frontend));

    const exported = await exportOf(app, organization);
    expect(exported.missingFiles).toEqual([]);
    expect((await unpack(exported.file)).filter(({ bytes }) => bytes)).toHaveLength(3);
    await purgeFrom(app, organization);
    expect([await keysOf(organization), (await keysOf(globex)).length]).toEqual([[], 1]);

    await importInto(app, exported.file);
    expect(await keysOf(organization)).toHaveLength(3);
    const cover = await coverOf(frontend);
    expect(await download(app, cover)).toEqual(contents);
    expect(await statusAt(app, cover.formats.thumbnail.url)).toBe(200);
  });

  it('finds those files after the option is turned off', async () => {
    const { organization, frontend } = await app.acme();
    await frontend.create('memos', { cover: (await uploaded(frontend, 'a.txt')).id });

    await app.start({ config: {} });

    expect(String(await download(app, await coverOf(frontend)))).toBe('Contents of a.txt');
    const { hash } = await uploaded(frontend, 'b.txt');
    expect(await s3.keys()).toContain(`app/${hash}.txt`);
    await purgeFrom(app, organization);
    expect(await keysOf(organization)).toEqual([]);
    expect(await s3.keys()).not.toContain(`app/${hash}.txt`);
  });

  it('does not start with privateFiles and a public bucket', async () => {
    await expect(app.start({ config, plugins: s3.plugins('public-read') })).rejects.toThrow(
      'serves every file to anyone'
    );
  });
});

describeWithS3('with Strapi’s S3 provider and a public bucket', () => {
  const s3 = useS3();
  const app = defineApp({ types: { memo } });
  beforeAll(() => s3.setPublic(true));
  afterAll(() => app.stop());

  describe.each([
    [{ storagePrefix: true }, true],
    [{}, false],
  ])('and the options %j, where ListBucket is %j', (config, mayList) => {
    beforeAll(() => {
      s3.letAppList(mayList);
      return app.start({ config, plugins: s3.plugins('public-read') });
    });

    itKeepsFiles(app, s3);

    it('writes no archive while the bucket is closed, for one file or for several', async () => {
      const { organization, globex, frontend, rival } = await app.acme();
      await uploaded(rival, 'a.png', await picture());
      for (const name of ['a.txt', 'b.txt']) await uploaded(frontend, name);
      const file = newPath(app);

      await s3.setPublic(false);
      const outcomes = await Promise.allSettled(
        [organization, globex].map((one) => exportOf(app, one, { file }))
      );
      await s3.setPublic(true);

      expect(outcomes.map(({ reason }) => reason?.message)).toEqual(
        Array(2).fill(expect.stringContaining('status 403'))
      );
      expect(existsSync(file)).toBe(false);
      expect((await exportOf(app, organization)).missingFiles).toEqual([]);
    });
  });
});
