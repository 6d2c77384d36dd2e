import { existsSync } from 'node:fs';
import { join } from 'node:path';

import { download, exportOf, importInto, purgeFrom } from '../../support/archives';
import { FILE } from '../../support/fixtures';
import { bare, onDisk, picture, uploaded } from '../../support/uploads';
import { app } from './storage.setup';

const folderOf = ({ documentId }) => `org-${documentId}`;
const storedFor = (organization) =>
  Object.keys(onDisk(app)).filter((path) => path.startsWith(`${folderOf(organization)}/`));

it('stores a file and its formats in the organization’s folder, whatever the request asks', async () => {
  const { organization, globex, frontend } = await app.acme();

  const body = new FormData();
  body.append('files', new Blob([await picture()]), 'a.png');
  body.append('path', folderOf(globex));
  const [file] = (await frontend.send('POST', 'upload', { body })).body;

  expect(bare(file.url)).toBe(`/uploads/${folderOf(organization)}/${file.hash}.png`);
  expect([storedFor(organization).length, storedFor(globex)]).toEqual([3, []]);
  await frontend.delete(`upload/files/${file.id}`);
  expect(storedFor(organization)).toEqual([]);
});

it('keeps the formats that Strapi adds to a file while its contents are being stored', async () => {
  const { organization } = await app.acme();

  const stored = await app.run(async (strapi, path) => {
    const { provider } = strapi.plugin('upload');
    const stream = process.mainModule.require('node:stream').Readable.from('Contents');
    const file = { hash: 'slow', ext: '.txt', path, formats: null, stream };
    const storing = provider.uploadStream(file);
    file.formats = { thumbnail: {} };
    await storing;
    await provider.delete(file);
    return [file.hash, file.url, file.formats];
  }, folderOf(organization));

  expect(stored).toEqual([
    'slow',
    `/uploads/${folderOf(organization)}/slow.txt`,
    { thumbnail: {} },
  ]);
});

it('keeps a file’s address when it is moved and replaced', async () => {
  const { organization, globex, frontend, rival } = await app.acme();
  const file = await uploaded(frontend, 'a.png', await picture());
  await app.service('ownership', 'move', {
    contentType: FILE,
    documentId: file.documentId,
    userGroup: rival.group.documentId,
  });

  const replaced = await uploaded(rival, 'b.png', await picture(300), {
    path: `upload?id=${file.id}`,
  });
  expect([bare(replaced.url), storedFor(organization).length]).toEqual([bare(file.url), 2]);

  await purgeFrom(app, organization);
  expect((await download(app, replaced)).length).toBeCloseTo(replaced.size * 1000, -2);
  await purgeFrom(app, globex);
  expect(storedFor(organization)).toEqual([]);
});

it('restores a file to its address, and gives a copy a folder of its own', async () => {
  const { organization, frontend } = await app.acme();
  const file = await uploaded(frontend, 'plan.txt');
  await frontend.create('memos', { body: file.url });
  const archive = (await exportOf(app, organization)).file;

  const copy = (await importInto(app, archive, { copy: true })).organization;
  await purgeFrom(app, organization);
  expect(existsSync(join(app.folder, 'public/uploads', folderOf(organization)))).toBe(false);
  await importInto(app, archive);

  const [[restored], [copied]] = [
    await frontend.in(organization).read('memos'),
    await frontend.in(copy).read('memos'),
  ];
  expect(bare(restored.body)).toBe(bare(file.url));
  expect(bare(copied.body)).toBe(`/uploads/${storedFor(copy)}`);
  expect(copied.body).not.toContain(file.hash);
  for (const { body } of [restored, copied])
    expect(String(await download(app, { url: body }))).toBe('Contents of plan.txt');
});
