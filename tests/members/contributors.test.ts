import { mixedApp } from '../support/apps';
import { panel } from '../support/editors';
import { addFrench } from '../support/locales';
import { uid } from '../support/schemas';
import { useSharedApp } from '../support/shared-app';

const app = useSharedApp(mixedApp);

const DRAFT = { status: 'draft' };
const url = (type, { documentId }) => `${type}/${documentId}`;

let head, frontend, backend, writer;

beforeAll(async () => {
  await addFrench(app);
  ({ head, frontend, backend } = await app.acme());
  writer = await app.user(frontend.group, 'contributor');
});

const inCode = (who, type, action, params) =>
  who.attempt(
    (strapi, type, action, params) => strapi.documents(type)[action](params),
    uid(type),
    action,
    params
  );

describe('a contributor', () => {
  it('creates and changes drafts, in any locale, and leaves what is published as it is', async () => {
    const live = await frontend.create('pages', { name: 'Live' });
    const project = await frontend.create('projects', { name: 'Linked' });
    const blocks = [{ __component: 'parts.pointer', project: project.documentId }];

    await writer.create('pages', { name: 'New', blocks }, DRAFT);
    await writer.update(url('pages', live), { name: 'Edited', blocks }, DRAFT);
    await writer.update(url('pages', live), { name: 'Traduit' }, { ...DRAFT, locale: 'fr' });
    await writer.create('tasks', { name: 'Task', project: project.documentId }, DRAFT);

    expect((await head.read(url('pages', live), DRAFT)).name).toBe('Edited');
    expect(await head.read(url('pages', live), { populate: 'blocks' })).toMatchObject({
      name: 'Live',
      blocks: [],
    });
  });

  it('does not publish, unpublish, delete or move', async () => {
    const page = await frontend.create('pages', { name: 'Kept' });
    const draft = await writer.create('pages', { name: 'Draft' }, DRAFT);
    const below = await app.group('Below', { parent: frontend.group });
    const { documentId } = page;

    const answers = [
      await writer.post('pages', { name: 'Published at once' }),
      await writer.put(url('pages', page), { name: 'No' }),
      await writer.delete(url('pages', draft)),
      await writer.put(url('pages', draft), { userGroup: below.documentId }, DRAFT),
      await inCode(writer, 'page', 'publish', { documentId }),
      await inCode(writer, 'page', 'unpublish', { documentId }),
      await inCode(writer, 'page', 'discardDraft', { documentId: draft.documentId }),
    ];

    expect(answers.map(({ code }) => code)).toEqual(Array(7).fill('ROLE_TOO_LOW'));
    expect(answers[0].error.message).toContain('status=draft');
    expect(await head.read('pages', { ...DRAFT, filters: { name: 'Published at once' } })).toEqual(
      []
    );
    expect((await head.read(url('pages', page))).name).toBe('Kept');
    expect((await head.read(url('pages', draft), DRAFT)).name).toBe('Draft');
    expect((await inCode(writer, 'page', 'discardDraft', { documentId })).status).toBe(200);
    expect((await inCode(writer, 'page', 'clone', { documentId })).status).toBe(200);
  });

  it('is held to drafts in the Query Engine too', async () => {
    const live = await frontend.create('pages', { name: 'Live' });
    const draft = await writer.create('pages', { name: 'Draft' }, DRAFT);
    const query = async (method, params) =>
      (
        await writer.attempt(
          (strapi, method, params) => strapi.db.query('api::page.page')[method](params),
          method,
          params
        )
      ).code ?? 'done';
    const publishedAt = new Date();

    expect([
      await query('update', { where: { id: live.id }, data: { name: 'No' } }),
      await query('updateMany', { where: { documentId: live.documentId }, data: { name: 'No' } }),
      await query('update', { where: { id: draft.id }, data: { publishedAt } }),
      await query('delete', { where: { id: draft.id } }),
      await query('create', { data: { name: 'No', publishedAt } }),
      await query('createMany', { data: [{ name: 'No', publishedAt }] }),
      await query('create', { data: { documentId: draft.documentId, publishedAt } }),
    ]).toEqual(Array(7).fill('ROLE_TOO_LOW'));
    expect(await query('update', { where: { id: draft.id }, data: { name: 'Yes' } })).toBe('done');
    expect(await query('create', { data: { name: 'Yes', publishedAt: null } })).toBe('done');
  });

  it('gives a draft another parent in its group, which the published version does not get', async () => {
    const [first, second] = [
      await frontend.create('projects', {}),
      await frontend.create('projects', {}),
    ];
    const task = await frontend.create('tasks', { project: first.documentId });
    const attach = ({ documentId }) =>
      writer.put(url('tasks', task), { project: documentId }, DRAFT);

    const projectOf = async (status) =>
      (await frontend.read(url('tasks', task), { status, populate: 'project' })).project.documentId;
    const below = await app.group('Below', { parent: frontend.group });
    const apart = await frontend.create('projects', { userGroup: below.documentId });

    expect((await attach(apart)).code).toBe('ROLE_TOO_LOW');
    expect((await attach(second)).status).toBe(200);
    expect([await projectOf('draft'), await projectOf('published')]).toEqual([
      second.documentId,
      first.documentId,
    ]);
  });

  it('only reads types without drafts', async () => {
    const project = await frontend.create('projects', { name: 'Fixed' });

    expect((await writer.read(url('projects', project))).name).toBe('Fixed');
    expect((await writer.post('projects', {})).code).toBe('ROLE_TOO_LOW');
    expect((await writer.put(url('projects', project), { name: 'No' }, DRAFT)).code).toBe(
      'ROLE_TOO_LOW'
    );
  });

  it('uploads, also to a draft, but changes no file and nothing published', async () => {
    const live = await frontend.create('policies', {});
    const draft = await writer.create('policies', {}, DRAFT);
    const to = ({ id }) => ({ ref: uid('policy'), refId: id, field: 'cover' });
    const [file] = (await writer.upload('a.txt')).body;

    expect((await writer.upload('b.txt', to(draft))).status).toBe(201);
    expect((await writer.upload('c.txt', to(live))).code).toBe('ROLE_TOO_LOW');
    expect((await writer.upload('d.txt', {}, `upload?id=${file.id}`)).code).toBe('ROLE_TOO_LOW');
    expect((await writer.delete(`upload/files/${file.id}`)).code).toBe('ROLE_TOO_LOW');
    expect((await writer.put(url('policies', live), { cover: file.id }, DRAFT)).status).toBe(200);
  });

  it('publishes in one group, and only drafts in another', async () => {
    const both = await app.user(frontend.group, 'contributor');
    await app.service('member', 'add', { userGroup: backend.group.documentId, user: both.id });
    const create = ({ group }, query) => both.post('pages', { userGroup: group.documentId }, query);

    expect((await create(backend)).status).toBe(201);
    expect((await create(frontend)).code).toBe('ROLE_TOO_LOW');
    expect((await create(frontend, DRAFT)).status).toBe(201);
    expect((await both.post('projects', {})).status).toBe(201);
  });

  it('is offered in the panel only what they can do', async () => {
    const editor = panel(await app.admin({ group: frontend.group, role: 'contributor' }));
    const permissions = await editor.read('/admin/users/me/permissions');
    const on = (type) =>
      permissions
        .filter(({ subject }) => subject === uid(type))
        .map(({ action }) => action.split('.').pop())
        .sort();
    const page = await editor.add('page', { name: 'Mine' });

    expect([on('page'), on('project')]).toEqual([['create', 'read', 'update'], ['read']]);
    expect((await editor.save('page', page, { name: 'Still mine' })).status).toBe(200);
    expect((await editor.act('page', page, 'publish', { name: 'No' })).code).toBe('ROLE_TOO_LOW');
    expect((await editor.upload('a.txt', {}, '/upload')).status).toBe(201);
    expect((await editor.read('/multi-tenant/editor/session')).userGroup.name).toBe('Frontend');
    expect((await editor.read('/multi-tenant/editor/destinations')).results).toEqual([]);
  });
});
