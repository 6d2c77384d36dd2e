import { app, newStaff, ok, PAGE, twoSites } from './site.setup';

const pathOf = ({ documentId }) => `comments/${PAGE}:${documentId}`;
const say = (caller, page, content, more = {}) =>
  caller.send('POST', pathOf(page), { body: { content, ...more } });
const contents = (comments) => comments.map(({ content }) => content).sort();

describe('comments', () => {
  let acme, globex, page, comment;

  beforeAll(async () => {
    ({ acme, globex } = await twoSites());
    page = await acme.published('News');
    comment = await ok(say(acme.owner, page, 'Ours'));
    await ok(say(globex.owner, await globex.published('News'), 'Theirs'));
  });

  it('shows a page’s comments on its own site only', async () => {
    for (const caller of [acme.owner, acme.visitor])
      expect(contents(await ok(caller.get(pathOf(page))))).toEqual(['Ours']);
    for (const caller of [globex.owner, globex.visitor, app.visitor])
      expect(await ok(caller.get(pathOf(page)))).toEqual([]);

    const byAuthor = `comments/author/${acme.owner.id}/strapi`;
    expect(contents(await acme.owner.read(byAuthor))).toEqual(['Ours']);
    expect(await globex.owner.read(byAuthor)).toEqual([]);
  });

  it('shows visitors no author’s account', async () => {
    const authorFor = async (caller) => (await ok(caller.get(pathOf(page))))[0].author;
    expect(await authorFor(acme.owner)).toMatchObject({ email: acme.owner.email });
    expect(await authorFor(acme.visitor)).toEqual({});
    const query = { populate: { authorUser: { populate: { role: true } } } };
    expect((await acme.owner.get(pathOf(page), query)).status).toBe(403);
  });

  it('takes comments and replies on the page’s own site only', async () => {
    const other = await acme.published('Other');
    const author = { id: 'guest', name: 'Guest', email: 'guest@example.test' };
    expect((await say(globex.owner, other, 'Planted')).status).toBe(400);
    expect((await say(globex.visitor, other, 'Planted', { author })).status).toBe(400);

    const { id } = await ok(say(acme.visitor, other, 'Question', { author }));
    await ok(say(globex.owner.in(acme), other, 'Aside', { threadOf: id }));
    await ok(say(await app.user(acme.group), other, 'Answer', { threadOf: id }));
    const all = await acme.owner.read(`${pathOf(other)}/flat`);
    expect(contents(all)).toEqual(['Answer', 'Aside', 'Question']);

    const path = `${pathOf(other)}/comment/${id}`;
    const edit = await acme.visitor.send('PUT', path, { body: { content: 'Defaced', author } });
    await acme.visitor.send('DELETE', path, { query: { authorId: author.id } });
    expect(edit.status).toBe(403);
    expect(await acme.owner.read(`${pathOf(other)}/flat`)).toEqual(all);
  });

  it('gives comments and reports to their own tenant’s moderators', async () => {
    const body = { reason: 'OTHER', content: 'Rude' };
    const report = `${pathOf(page)}/comment/${comment.id}/report-abuse`;
    await ok(acme.visitor.send('POST', report, { body }));
    const listed = async ({ editor }, what) =>
      contents((await ok(editor.get(`/comments/moderate/${what}`))).result);
    expect(await listed(globex, 'all')).toEqual(['Theirs']);
    expect([await listed(acme, 'reports'), await listed(globex, 'reports')]).toEqual([
      ['Rude'],
      [],
    ]);

    const path = `/comments/moderate/single/${comment.id}`;
    await globex.editor.put(`${path}/update`, { content: 'Defaced' });
    await globex.editor.delete(`${path}/delete`);
    await ok(acme.editor.put(`${path}/block`));
    const { selected } = await ok(acme.editor.get(path));
    expect(selected).toMatchObject({ content: 'Ours', removed: null, blocked: true });
  });

  it('leaves the settings to staff', async () => {
    expect((await acme.editor.delete('/comments/settings/config')).code).toBe('PLATFORM_ONLY');
    await ok((await newStaff()).delete('/comments/settings/config'));
  });
});
