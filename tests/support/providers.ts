import { download, exportOf, importInto, purgeFrom, unpack } from './archives';
import { FILE } from './fixtures';
import { media } from './page-builder';
import { userGroup } from './schemas';
import { picture, statusAt, uploaded } from './uploads';

export const memo = {
  tenancy: { scoped: true },
  attributes: { cover: media, body: { type: 'richtext' }, userGroup },
};

const memoOf = async (who) => (await who.read('memos', { populate: 'cover' }))[0];

/**
 * What holds for each provider that serves its files to anyone. `storage` has `keys()`, which lists
 * its objects, and `lose(key)`.
 */
export function itKeepsFiles(app, storage) {
  const randomEnd = ({ hash }) => hash.slice(-10);
  const keysOf = async (file) =>
    (await storage.keys()).filter((key) => key.includes(randomEnd(file)));
  const lose = async (file) =>
    storage.lose((await keysOf(file)).find((key) => key.includes(`/${file.hash}`)));
  const objectsOf = (file) => [file, ...Object.values(file.formats ?? {})];
  const statusesOf = (file) => Promise.all(objectsOf(file).map(({ url }) => statusAt(app, url)));
  const replace = (who, { id }, name, contents) =>
    uploaded(who, name, contents, { path: `upload?id=${id}` });
  const copyOf = (template) =>
    app.service('organization', 'provision', { name: 'Copy', template: template.documentId });

  it('replaces an image with a smaller and a larger one, and deletes it', async () => {
    const { organization, frontend } = await app.acme();
    const file = await uploaded(frontend, 'a.png', await picture());
    const isInFolder = (key) => key.includes(`org-${organization.documentId}/`);

    for (const [width, objects] of [
      [300, 2],
      [800, 4],
    ]) {
      const replaced = await replace(frontend, file, 'b.png', await picture(width));

      expect(await statusesOf(replaced)).toEqual(Array(objects).fill(200));
      expect((await download(app, replaced)).length).toBeCloseTo(replaced.size * 1000, -2);
      expect((await keysOf(file)).map(isInFolder)).toEqual(
        Array(objects).fill(Boolean(app.options.config.storagePrefix))
      );
    }
    await frontend.delete(`upload/files/${file.id}`);
    expect(await keysOf(file)).toEqual([]);
  });

  it('replaces a text with a text, with an image and with a text again', async () => {
    const { frontend } = await app.acme();
    const file = await uploaded(frontend, 'a.txt');

    expect(String(await download(app, await replace(frontend, file, 'b.csv', 'b')))).toBe('b');
    const image = await replace(frontend, file, 'c.png', await picture());
    expect([await statusesOf(image), (await keysOf(file)).length]).toEqual([[200, 200, 200], 3]);
    expect(String(await download(app, await replace(frontend, file, 'd.txt', 'd')))).toBe('d');
    expect(await keysOf(file)).toHaveLength(1);
  });

  it('keeps a file that was moved and replaced, until its new organization is purged', async () => {
    const { organization, globex, frontend, rival } = await app.acme();
    const file = await uploaded(frontend, 'a.png', await picture());
    await app.service('ownership', 'move', {
      contentType: FILE,
      documentId: file.documentId,
      userGroup: rival.group.documentId,
    });

    const replaced = await replace(rival, file, 'b.png', await picture());
    await purgeFrom(app, organization);

    expect(await statusesOf(replaced)).toEqual([200, 200, 200]);
    await purgeFrom(app, globex);
    expect(await keysOf(file)).toEqual([]);
  });

  it('gives a copy files of its own, which outlive the original and can be replaced', async () => {
    const { organization, frontend } = await app.acme();
    const file = await uploaded(frontend, 'a.png', await picture());
    const text = await uploaded(frontend, 'a.txt');
    await frontend.create('memos', { cover: file.id, body: text.url });
    const contents = await download(app, file);

    const archive = (await exportOf(app, organization)).file;
    const copier = frontend.in((await importInto(app, archive, { copy: true })).organization);
    await purgeFrom(app, organization);

    const { cover, body } = await memoOf(copier);
    expect([await keysOf(file), await download(app, cover)]).toEqual([[], contents]);
    expect(String(await download(app, { url: body }))).toBe('Contents of a.txt');
    const replaced = await replace(copier, cover, 'b.png', await picture());
    expect(await statusesOf(replaced)).toEqual([200, 200, 200]);
  });

  it('gets an archive’s files back with a replacement, and deletes the objects that they replace', async () => {
    const { organization, frontend } = await app.acme();
    const [file, same] = [
      await uploaded(frontend, 'a.png', await picture()),
      await uploaded(frontend, 'same.txt'),
    ];
    await frontend.create('memos', { cover: file.id, body: same.url });
    const [contents, before] = [await download(app, file), await storage.keys()];
    const archive = (await exportOf(app, organization)).file;
    await replace(frontend, file, 'b.png', await picture(900));
    const extra = await uploaded(frontend, 'extra.txt');

    await importInto(app, archive, { replace: true });

    const { cover, body } = await memoOf(frontend);
    expect([cover.id, await download(app, cover)]).toEqual([file.id, contents]);
    expect([body, await statusAt(app, body)]).toEqual([same.url, 200]);
    expect([await keysOf(extra), (await storage.keys()).length]).toEqual([[], before.length]);
  });

  it('exports and copies an organization that has lost an object, and names the file', async () => {
    const { organization, frontend } = await app.acme();
    await lose(await uploaded(frontend, 'lost.txt'));
    await lose(await uploaded(frontend, 'lost.png', await picture()));
    await uploaded(frontend, 'kept.txt');

    const exported = await exportOf(app, organization);
    const copy = await copyOf(organization);

    expect(exported.missingFiles).toEqual(['lost.txt', 'lost.png']);
    expect((await unpack(exported.file)).filter(({ bytes }) => bytes)).toHaveLength(3);
    const copied = await exportOf(app, copy);
    expect([copied.files, copied.missingFiles]).toEqual([3, exported.missingFiles]);
    const before = await storage.keys();
    await purgeFrom(app, copy);
    expect(await storage.keys()).toHaveLength(before.length - 3);
  });

  it('exports an organization that has lost its only object', async () => {
    const { organization, frontend, rival } = await app.acme();
    await uploaded(rival, 'theirs.txt');
    await lose(await uploaded(frontend, 'lost.txt'));

    expect((await exportOf(app, organization)).missingFiles).toEqual(['lost.txt']);
  });
}
