import { download, exportOf, importInto } from '../support/archives';
import { names } from '../support/client';
import { queryAs } from '../support/queries';
import { uid } from '../support/schemas';
import { bare, onDisk, uploaded } from '../support/uploads';
import { app, DRAFT, tenant, url } from './sharing.setup';

let acme;

beforeEach(async () => {
  acme = await tenant('Acme');
});

afterEach(async () => expect((await app.service('audit', 'run')).findings).toEqual([]));

const archiveOf = async (organization) => (await exportOf(app, organization)).file;
const replace = (file) => importInto(app, file, { replace: true });
const inCode = (type, action, { documentId }) => app.documents(uid(type), action, { documentId });
const newContents = (who, file, text) =>
  uploaded(who, file.name, text, { path: `upload?id=${file.id}` });
const shownIn = async ({ body }) => String(await download(app, { url: /\((.*)\)/.exec(body)[1] }));

describe('visitors’ submissions', () => {
  it('stay as they are here, whatever the archive has', async () => {
    const post = await acme.owner.create('posts', { name: 'Post' });
    const send = (name) => acme.visitor.create('messages', { name, post: post.documentId });
    const [both, spam] = [await send('In both'), await send('Spam')];
    const file = await archiveOf(acme);
    await acme.owner.update(url('messages', both), { name: 'Answered' }, DRAFT);
    await acme.owner.delete(url('messages', spam));
    await send('Later');

    const { changes } = await replace(file);

    const messages = await acme.owner.read('messages', { ...DRAFT, populate: 'post' });
    expect(names(messages)).toEqual(['Answered', 'Later']);
    expect(names(messages.map(({ post }) => post))).toEqual(['Post', 'Post']);
    expect(changes[uid('message')]).toMatchObject({ kept: 2, skipped: 1, added: 0, removed: 0 });
  });

  it('keep a two-way link to an entry, although the archive’s entry has none', async () => {
    const post = await acme.owner.create('posts', { name: 'Post' }, DRAFT);
    const file = await archiveOf(acme);
    await acme.owner.create('messages', { about: post.documentId }, DRAFT);

    await replace(file);

    const [message] = await acme.owner.read('messages', { ...DRAFT, populate: 'about' });
    expect(message.about.name).toBe('Post');
  });

  it('stay in their group if their parent goes, and follow one that moves', async () => {
    const branch = await app.group('Branch', { parent: acme.group });
    const [sibling, local] = [
      await app.user(await app.group('Sibling', { parent: acme.group })),
      await app.user(branch),
    ];
    const place = ({ documentId }) => ({ userGroup: documentId });
    const moving = await acme.owner.create('posts', place(branch));
    const file = await archiveOf(acme);
    await acme.owner.update(url('posts', moving), place(acme.group));
    const going = await local.create('posts', {});
    await acme.visitor.create('remarks', { name: 'Follows', post: moving.documentId });
    await acme.visitor.create('remarks', { name: 'Orphan', post: going.documentId });

    const { lostLinks } = await replace(file);

    const edit = async (who) => {
      const all = await acme.owner.read('remarks', { sort: 'name' });
      const answers = await Promise.all(all.map((one) => who.put(url('remarks', one), {})));
      return answers.map(({ status }) => status === 200);
    };
    expect([await edit(local), await edit(sibling)]).toEqual([
      [true, true],
      [false, false],
    ]);
    expect(lostLinks).toMatchObject([{ contentType: uid('remark'), reason: 'removed' }]);
  });

  it('link to the published version of a draft that the archive publishes', async () => {
    const author = await app.user(acme.group);
    const post = await acme.owner.create('posts', { name: 'Post' });
    const file = await archiveOf(acme);
    await acme.visitor.create('remarks', { name: 'Nice', post: post.documentId });
    await inCode('post', 'unpublish', post);
    await acme.owner.update(url('posts', post), { author: author.id }, DRAFT);

    await replace(file);

    expect(await acme.visitor.read('remarks', { populate: 'post' })).toMatchObject([
      { post: { name: 'Post' } },
    ]);
    const [published] = await acme.owner.read('posts', { populate: 'author' });
    expect(published.author.id).toBe(author.id);
  });

  it('keep their files, and those of skipped ones do not come back', async () => {
    const post = await acme.owner.create('posts', {});
    const deleted = await uploaded(acme.visitor, 'deleted.txt');
    const file = await archiveOf(acme);
    await acme.owner.delete(`upload/files/${deleted.id}`);
    const sent = await uploaded(acme.visitor, 'cv.txt');
    await uploaded(acme.visitor, 'not-yet-submitted.txt');
    const body = `[CV](${bare(sent.url)})`;
    await acme.visitor.create('remarks', { post: post.documentId, body });
    const stored = onDisk(app);

    await replace(file);

    const files = (await acme.owner.get('upload/files')).body;
    expect([names(files), onDisk(app)]).toEqual([['cv.txt', 'not-yet-submitted.txt'], stored]);
    expect(await shownIn((await acme.owner.read('remarks'))[0])).toBe('Contents of cv.txt');
  });
});

it('gives no access to another organization’s file whose URL was pasted', async () => {
  const secret = await uploaded((await tenant('Globex')).owner, 'secret.txt');
  await acme.owner.create('posts', { body: `[Look](${bare(secret.url)})` });

  await replace(await archiveOf(acme));

  expect(await shownIn((await acme.owner.read('posts'))[0])).toContain('SIGNATURE_REQUIRED');
});

describe('a library', () => {
  let library;
  const linksOf = async () => {
    const [post] = await acme.owner.read('posts', { populate: ['topic', 'featuredIn'] });
    return [post.topic?.name, ...names(post.featuredIn)];
  };
  const use = ({ documentId }) =>
    acme.owner.create('posts', { topic: documentId, featuredIn: [documentId] });

  beforeEach(async () => {
    library = await tenant('Library');
    await queryAs(app, 'plugin::multi-tenant.organization', 'update', {
      where: { id: library.id },
      data: { library: true },
    });
  });

  it('keeps its tenants’ links when it is replaced, and so does a tenant', async () => {
    const topic = await library.owner.create('topics', { name: 'Archived' });
    const file = await archiveOf(library);
    await library.owner.update(url('topics', topic), { name: 'Current' });
    await use(topic);

    await replace(file);
    expect(await linksOf()).toEqual(['Archived', 'Archived']);

    await replace(await archiveOf(acme));
    expect(await linksOf()).toEqual(['Archived', 'Archived']);
  });

  it('loses no entry that a tenant links to', async () => {
    const file = await archiveOf(library);
    await use(await library.owner.create('topics', { name: 'Used' }));

    await expect(replace(file)).rejects.toMatchObject({ details: { code: 'LIBRARY_IN_USE' } });

    expect(await linksOf()).toEqual(['Used', 'Used']);
  });

  it('updates the URL in a tenant’s text if a file gets other contents', async () => {
    const icon = await uploaded(library.owner, 'icon.txt', 'Archived');
    await library.owner.create('topics', { icon: icon.id });
    const file = await archiveOf(library);
    await newContents(library.owner, icon, 'Current');
    await acme.owner.create('posts', { body: `![](${bare(icon.url)})` });

    await replace(file);

    expect(await shownIn((await acme.visitor.read('posts'))[0])).toBe('Archived');
  });
});
