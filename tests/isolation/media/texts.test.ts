import { exportOf, importInto, purgeFrom } from '../../support/archives';
import { names } from '../../support/client';
import { uid } from '../../support/schemas';
import { bare } from '../../support/uploads';
import { app, blocks, isStored, markdown, upload, whoReads } from './page-builder.setup';

const PLACES = {
  'rich text': (file) => ({ body: markdown(file) }),
  blocks: (file) => ({ content: blocks(file) }),
  'a component': (file) => ({ lead: { body: markdown(file) } }),
};

const move = ({ documentId }, { group }) =>
  app.service('ownership', 'move', {
    contentType: uid('article'),
    documentId,
    userGroup: group.documentId,
  });

describe.each(Object.entries(PLACES))('a picture in %s', (_, showing) => {
  it('is read by the entry’s readers, for as long as it is there', async () => {
    const { head, frontend, backend } = await app.acme();
    const file = await upload(head, 'figure.txt');
    const { documentId } = await head.create('articles', {
      ...showing(file),
      userGroup: frontend.group.documentId,
    });
    await frontend.update(`articles/${documentId}`, showing(file));
    expect(await whoReads(file, frontend, backend)).toEqual([true, false]);

    await frontend.update(`articles/${documentId}`, { body: null, content: null, lead: null });
    expect(await whoReads(file, frontend)).toEqual([false]);
  });

  it('moves with its entry, and outlives the old organization', async () => {
    const { organization, frontend, rival } = await app.acme();
    const file = await upload(frontend, 'figure.txt');

    await move(await frontend.create('articles', showing(file)), rival);
    await purgeFrom(app, organization);

    expect([isStored(file), names((await rival.get('upload/files')).body)]).toEqual([
      true,
      ['figure.txt'],
    ]);
  });

  it('grants nothing when it is pasted, even once the platform has saved and cloned it', async () => {
    const { organization, globex, frontend, backend, rival } = await app.acme();
    const file = await upload(frontend, 'secret.txt');

    for (const [who, type] of [
      [backend, 'article'],
      [rival, 'article'],
      [rival, 'banner'],
    ]) {
      const data = type === 'banner' ? PLACES['rich text'](file) : showing(file);
      const { documentId } = await who.create(`${type}s`, data, { status: 'draft' });
      await app.documents(uid(type), 'update', { documentId, data, status: 'published' });
      await app.documents(uid(type), 'clone', { documentId, data: {} });
    }
    await app.service('ownership', 'repair');

    expect(await whoReads(file, frontend, backend, rival)).toEqual([true, false, false]);
    expect((await exportOf(app, globex)).files).toBe(0);
    await purgeFrom(app, organization);
    expect(isStored(file)).toBe(false);
  });
});

it('refuses to move an entry away from a picture that another entry shows too', async () => {
  const { frontend, rival } = await app.acme();
  const file = await upload(frontend, 'figure.txt');
  const article = await frontend.create('articles', { body: markdown(file) });
  await frontend.create('articles', { content: blocks(file) });

  await expect(move(article, rival)).rejects.toThrow(`"body" of ${uid('article')}`);
});

it('counts a pasted address once its file has come into the entry’s group', async () => {
  const { organization, frontend, backend, rival } = await app.acme();
  const file = await upload(backend, 'figure.txt');
  const article = await frontend.create('articles', { body: markdown(file) });
  const [contentType, userGroup] = ['plugin::upload.file', frontend.group.documentId];
  await app.service('ownership', 'move', { contentType, documentId: file.documentId, userGroup });

  await move(article, rival);
  await purgeFrom(app, organization);

  expect(isStored(file)).toBe(true);
});

it('keeps a picture that one save takes from a component into a text', async () => {
  const { head, frontend } = await app.acme();
  const file = await upload(head, 'figure.txt');
  const data = { lead: { image: file.id }, userGroup: frontend.group.id };
  const { documentId } = await head.create('articles', data, { status: 'draft' });

  await frontend.update(`articles/${documentId}`, { lead: null, body: markdown(file) });

  expect(await whoReads(file, frontend)).toEqual([true]);
});

it('grants nothing for what others did between a purge and the restore', async () => {
  const { organization, frontend, rival } = await app.acme();
  const [gone, kept] = [await upload(frontend, 'gone.txt'), await upload(frontend, 'kept.txt')];
  await frontend.create('banners', { cover: kept.id });
  const { file } = await exportOf(app, organization);
  await purgeFrom(app, organization);
  await rival.create('banners', { body: markdown(gone) });
  const { documentId } = await rival.create('articles', { cover: kept.id });

  await importInto(app, file);
  await app.service('ownership', 'repair');

  const [restored] = (await frontend.get('upload/files')).body;
  expect([bare(restored.url), await whoReads(restored, rival)]).toEqual([bare(gone.url), [false]]);
  expect((await rival.put(`articles/${documentId}`, { cover: kept.id })).status).toBe(200);
});

it('follows db.query, also in bulk and on a component', async () => {
  const { head, frontend } = await app.acme();
  const files = [
    await upload(head, 'a.txt'),
    await upload(head, 'b.txt'),
    await upload(head, 'c.txt'),
  ];
  const userGroup = frontend.group.id;
  const { id, lead } = await head.create('articles', { lead: {}, userGroup }, { populate: 'lead' });
  const readable = async () =>
    (await Promise.all(files.map((file) => whoReads(file, frontend)))).flat();

  await head.run(
    async ({ db }, [a, b, c], id, lead, userGroup) => {
      await db
        .query('api::article.article')
        .createMany({ data: [{ userGroup }, { body: a, userGroup }] });
      await db.query('api::article.article').updateMany({ where: { id }, data: { body: b } });
      await db.query('parts.section34').update({ where: { id: lead }, data: { body: c } });
    },
    files.map((file) => markdown(file)),
    id,
    lead.id,
    userGroup
  );
  expect(await readable()).toEqual([true, true, true]);

  await head.run(({ db }) => db.query('api::article.article').deleteMany());
  expect(await readable()).toEqual([false, false, false]);
});

it('finds the pictures of texts that were written past the plugin, on repair', async () => {
  const { head, frontend, rival } = await app.acme();
  const file = await upload(head, 'figure.txt');
  const ids = [(await frontend.create('articles', {})).id, (await rival.create('articles', {})).id];
  await app.database.use((db) =>
    db('articles')
      .whereIn('id', ids)
      .update({ body: markdown(file) })
  );
  expect(await whoReads(file, frontend)).toEqual([false]);

  await app.service('ownership', 'repair');

  expect(await whoReads(file, frontend, rival)).toEqual([true, false]);
});

it('exports an ownerless picture of the platform’s choosing, and none that was pasted', async () => {
  const { organization, frontend } = await app.acme();
  const staff = await app.admin({ actions: 'super' });
  const inBanner = staff.with({ 'X-Tenant-Entry': uid('banner') });
  const stock = async (name) => (await inBanner.upload(name, {}, '/upload')).body[0];
  const [given, pasted] = [await stock('given.txt'), await stock('pasted.txt')];
  await app.documents(uid('article'), 'create', {
    data: { body: markdown(given), userGroup: frontend.group.id },
  });
  await frontend.create('articles', { body: markdown(pasted) });

  expect(await exportOf(app, organization)).toMatchObject({ files: 1, sharedFiles: 1 });
  expect([await whoReads(given, frontend), await whoReads(pasted, frontend)]).toEqual([
    [true],
    [false],
  ]);
});

it('keeps the files of shared entries through a purge, and gives them back with a restore', async () => {
  const { organization, head, frontend, rival } = await app.acme();
  const files = await Promise.all(['a.txt', 'b.txt', 'c.txt'].map((name) => upload(head, name)));
  const banner = await head.create('banners', { cover: files[0].id, body: markdown(files[1]) });
  await head.create('articles', { body: markdown(files[2]), userGroup: frontend.group.id });
  const { file } = await exportOf(app, organization);
  const about = async (kind, code) =>
    (await app.service('audit', 'run'))[kind]
      .filter((one) => one.code === code)
      .flatMap(({ examples }) => examples);
  expect(await about('notices', 'FILE_SEEN_THROUGH_ENTRY')).toEqual(
    expect.arrayContaining(files.map(({ documentId }) => documentId))
  );

  expect(await purgeFrom(app, organization)).toMatchObject({ files: 1, keptFiles: 2 });
  expect(files.map(isStored)).toEqual([true, true, false]);
  expect(await about('findings', 'OWNERLESS_ENTRIES')).not.toContain(files[0].documentId);

  await importInto(app, file);
  const library = (await head.get('upload/files')).body;
  expect(names(library)).toEqual(['a.txt', 'b.txt', 'c.txt']);
  expect(
    await whoReads(
      library.find(({ name }) => name === 'c.txt'),
      frontend,
      rival
    )
  ).toEqual([true, false]);
  expect((await rival.read(`banners/${banner.documentId}`, { populate: 'cover' })).cover.id).toBe(
    files[0].id
  );
});
