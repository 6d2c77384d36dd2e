import { useApp } from './support/app';
import { names } from './support/client';
import { editorsOf, panel, revoke } from './support/editors';
import { GROUP, ORGANIZATION, uniqueName } from './support/fixtures';
import { scopedComponents, scopedTypes, text, uid, userGroup } from './support/schemas';

const app = useApp({
  types: {
    ...scopedTypes,
    post: {
      tenancy: { scoped: true, public: true },
      draftAndPublish: true,
      attributes: { name: text, secret: { ...text, private: true }, userGroup },
    },
  },
  components: scopedComponents,
  config: { media: true },
  files: {
    'src/index.js': {
      register({ strapi }) {
        const handler = (_uid, { documentId }) => `https://site.test/${documentId}?secret`;
        strapi.config.set('admin.preview', { enabled: true, config: { handler } });
      },
    },
  },
});

let acme, globex, head, frontend, backend, rival, viewer, staff, both;

beforeAll(async () => {
  await app.run((strapi) =>
    strapi.plugin('i18n').service('locales').create({ code: 'fr', name: 'French' })
  );
  ({ acme, globex, head, frontend, backend, rival, viewer, staff } = await editorsOf(app, [
    'admin::users.read',
  ]));
  // As with Strapi's own Editor role.
  await revoke(app, frontend, { subject: [GROUP, ORGANIZATION] });
  both = panel(await app.admin({ group: frontend.group }));
  await app.service('member', 'add', { userGroup: rival.group.documentId, adminUser: both.id });
});

const ids = (entries) => entries.map(({ documentId }) => documentId).sort();
const connect = ({ id, documentId }) => ({ connect: [{ id, documentId }], disconnect: [] });
const ownerPath = (type, { documentId }) => `/multi-tenant/editor/owner/${uid(type)}/${documentId}`;
const groupOf = async (type, entry) => (await staff.read(ownerPath(type, entry))).userGroup?.name;

describe('entries', () => {
  it('lists and searches only what the editor reaches', async () => {
    const name = uniqueName('listed');
    const [own, sibling, foreign] = [
      await frontend.add('project', { name }),
      await backend.add('project', { name }),
      await rival.add('project', { name }),
    ];
    const found = async (editor) => ids(await editor.list('project', { _q: name }));

    expect(await found(frontend)).toEqual(ids([own]));
    expect(await found(head)).toEqual(ids([own, sibling]));
    expect(await found(staff)).toEqual(ids([own, sibling, foreign]));
    expect(await found(staff.in(globex))).toEqual(ids([foreign]));
    expect(await found(frontend.in(globex))).toEqual([]);
  });

  it('answers every action on a foreign entry as on a missing one', async () => {
    const page = await frontend.add('page', { name: 'Mine', slug: uniqueName('mine') });
    await frontend.act('page', page, 'publish');
    const attempts = async (editor, entry) =>
      [
        await editor.open('page', entry),
        await editor.open('page', entry, { locale: 'fr' }),
        await editor.save('page', entry, { name: 'Taken' }),
        await editor.save('page', entry, { name: 'Pris', locale: 'fr' }),
        await editor.clone('page', entry),
        await editor.act('page', entry, 'publish'),
        await editor.act('page', entry, 'unpublish'),
        await editor.act('page', entry, 'discard'),
        await editor.bulk('page', 'bulkFindForValidation', [entry]),
        await editor.bulk('page', 'bulkPublish', [entry]),
        await editor.bulk('page', 'bulkUnpublish', [entry]),
        await editor.bulk('page', 'bulkDelete', [entry]),
        await editor.remove('page', entry),
        await editor.pick('page', `${entry.documentId}/projects`),
        await editor.get(`/content-manager/preview/url/${uid('page')}`, {
          documentId: entry.documentId,
        }),
        await editor.get(`/i18n/content-manager/get-fill-from-locale/${uid('page')}`, {
          documentId: entry.documentId,
          sourceLocale: 'en',
          targetLocale: 'fr',
          collectionType: 'collection-types',
        }),
        await editor.post('/i18n/content-manager/actions/get-non-localized-fields', {
          model: uid('page'),
          id: entry.id,
          locale: 'fr',
        }),
        await editor.get(ownerPath('page', entry)),
      ].map(({ status, body }) => ({ status, body }));

    const missing = await attempts(rival, { id: 999999, documentId: 'missing' });
    expect(await attempts(rival, page)).toEqual(missing);
    expect(await attempts(backend, page)).toEqual(missing);
    expect(missing.filter(({ status }) => status !== 200 && status !== 404)).toEqual([]);
    expect((await frontend.open('page', page)).data).toMatchObject({
      name: 'Mine',
      status: 'published',
    });
  });

  it('lets an editor without rights on groups translate, publish, clone and delete', async () => {
    const project = await frontend.add('project', { name: 'Linked' });
    const page = await frontend.add('page', {
      name: 'Hello',
      projects: connect(project),
      blocks: [{ __component: 'parts.pointer', project: connect(project) }],
    });
    const steps = [
      await frontend.save('page', page, { name: 'Bonjour', locale: 'fr' }),
      await frontend.act('page', page, 'publish', { locale: 'fr' }),
      await frontend.act('page', page, 'publish'),
      await frontend.act('page', page, 'discard'),
      await frontend.act('page', page, 'unpublish'),
      await frontend.clone('page', page, { name: 'Copy' }),
    ];
    expect(steps.map(({ error }) => error)).toEqual(steps.map(() => undefined));
    const copy = steps.at(-1).data;

    expect(await groupOf('page', copy)).toBe('Frontend');
    expect((await frontend.open('page', page, { locale: 'fr' })).data.name).toBe('Bonjour');
    expect((await frontend.bulk('page', 'bulkPublish', [page, copy])).body).toEqual({ count: 2 });
    expect((await frontend.bulk('page', 'bulkUnpublish', [page, copy])).body).toEqual({ count: 2 });
    expect((await frontend.bulk('page', 'bulkDelete', [page, copy])).body).toEqual({ count: 2 });
  });

  it('leaves the foreign entries of a bulk action alone', async () => {
    const entries = [
      await frontend.add('page', { name: 'A' }),
      await rival.add('page', { name: 'B' }),
    ];

    expect((await frontend.bulk('page', 'bulkPublish', entries)).body).toEqual({ count: 1 });
    expect((await frontend.bulk('page', 'bulkDelete', entries)).body).toEqual({ count: 1 });
    expect((await rival.open('page', entries[1])).data.status).toBe('draft');
  });

  it('hides a creator from outside the organization, and still saves their entry', async () => {
    const page = await staff.in(globex).add('page', { name: 'By staff' });
    const byStaff = { filters: { createdBy: { firstname: { $startsWith: 'admin' } } } };

    expect((await rival.open('page', page)).data).toMatchObject({ createdBy: null });
    expect(ids(await rival.list('page', byStaff))).not.toContain(page.documentId);
    expect((await rival.save('page', page, { name: 'Edited' })).data.updatedBy.id).toBe(rival.id);
    expect((await rival.act('page', page, 'publish')).status).toBe(200);
    expect((await staff.open('page', page)).data.createdBy.id).toBe(staff.id);
  });

  it('lists only colleagues as admin users', async () => {
    const { results } = await rival.read('/admin/users');

    expect(results.map(({ id }) => id).sort()).toEqual([rival.id, both.id].sort());
    expect((await rival.get(`/admin/users/${head.id}`)).status).toBe(404);
    expect((await rival.put('/admin/users/me', { lastname: 'Rival' })).status).toBe(200);
  });

  it('lets a viewer read and not write, and tells the panel so', async () => {
    const page = await frontend.add('page', { name: 'Read me' });
    const actions = async (editor, subject) =>
      (await editor.read('/admin/users/me/permissions'))
        .filter((permission) => permission.subject === uid(subject))
        .map(({ action }) => action.split('.').at(-1));

    expect((await viewer.open('page', page)).status).toBe(200);
    expect((await viewer.save('page', page, { name: 'No' })).code).toBe('ROLE_TOO_LOW');
    expect((await viewer.bulk('page', 'bulkDelete', [page])).code).toBe('ROLE_TOO_LOW');
    expect(await actions(viewer, 'page')).toEqual(['read']);
    expect(await actions(viewer, 'tag')).toContain('update');
    expect(await actions(head, 'page')).toContain('update');
  });

  it('shows no other organization’s public entry, which has private fields here', async () => {
    const post = await rival.add('post', { name: 'News', secret: 'Embargo' });
    await rival.act('post', post, 'publish');
    const published = { status: 'published' };

    expect(await frontend.in(globex).list('post', published)).toEqual([]);
    expect((await rival.in(globex).list('post', published))[0].secret).toBe('Embargo');
  });

  it('never moves an entry that is saved under another choice of organization or group', async () => {
    const project = await frontend.add('project', { name: 'Stays' });
    const elsewhere = head.with({ 'X-Tenant-Group': backend.group.documentId });

    expect((await both.in(globex).save('project', project, { name: 'Moved' })).status).toBe(404);
    expect((await elsewhere.save('project', project, { name: 'Saved' })).status).toBe(200);
    expect(await groupOf('project', project)).toBe('Frontend');
    expect(await groupOf('project', await elsewhere.add('project', {}))).toBe('Backend');
  });

  it('previews an entry for its editor', async () => {
    const { documentId } = await frontend.add('page', { name: 'Soon' });
    const preview = await frontend.read(`/content-manager/preview/url/${uid('page')}`, {
      documentId,
    });

    expect(preview.url).toContain(documentId);
  });
});

describe('pickers', () => {
  it('offers only what is within reach, in entries and in components', async () => {
    const name = uniqueName('pick');
    const own = await frontend.add('project', { name });
    await backend.add('project', { name });
    await rival.add('project', { name });
    const page = await frontend.add('page', {
      blocks: [{ __component: 'parts.pointer', project: connect(own) }],
    });
    const offered = async (type, field, more) =>
      ids((await frontend.pick(type, field, { _q: name, ...more })).body.results);
    const inComponent = (editor) => editor.pick('parts.pointer', `${page.blocks[0].id}/project`);

    expect(await offered('page', 'projects', { id: page.documentId })).toEqual(ids([own]));
    expect(await offered('board', 'projects')).toEqual(ids([own]));
    expect(await offered('parts.pointer', 'project')).toEqual(ids([own]));
    expect(await offered('parts.pointer', 'project', { id: page.blocks[0].id })).toEqual([]);
    expect(ids((await inComponent(frontend)).body.results)).toEqual(ids([own]));
    expect((await inComponent(rival)).status).toBe(404);
  });

  it('offers no foreign group or person', async () => {
    const [colleague] = [await app.user(backend.group), await app.user(rival.group)];

    expect(names((await backend.pick('project', 'userGroup')).body.results)).toEqual(['Backend']);
    expect(ids((await backend.pick('project', 'lead')).body.results)).toEqual(ids([colleague]));
    expect(ids((await rival.pick(GROUP, 'adminUsers')).body.results)).toEqual(ids([rival, both]));
    expect(names(await rival.list(ORGANIZATION))).toEqual(['Globex']);
  });

  it('offers staff only what the entry’s organization has', async () => {
    const name = uniqueName('staff');
    await frontend.add('project', { name });
    const project = await rival.add('project', { name });
    const page = await rival.add('page', {});
    const { body } = await staff.pick('page', 'projects', { _q: name, id: page.documentId });

    expect(ids(body.results)).toEqual(ids([project]));
  });
});

describe('uids', () => {
  const field = { contentTypeUID: uid('page'), field: 'slug' };
  const check = async (editor, value) =>
    (await editor.post('/content-manager/uid/check-availability', { ...field, value })).body;

  it('are unique in the organization, beyond the editor’s groups and no further', async () => {
    await backend.add('page', { slug: 'about' });

    expect(await check(frontend, 'about')).toEqual({ isAvailable: false, suggestion: 'about-1' });
    expect(await check(rival, 'about')).toEqual({ isAvailable: true, suggestion: null });
    expect((await check(rival.in(acme), 'about')).isAvailable).toBe(true);
    expect((await check(staff.in(globex), 'about')).isAvailable).toBe(true);
  });

  it('are generated for the entry’s own organization', async () => {
    const [own, foreign] = [await backend.add('page', { slug: 'page' }), await rival.add('page')];
    const generate = async (editor, { documentId: id }) =>
      (await editor.post('/content-manager/uid/generate', { ...field, data: { id } })).data;

    expect(await generate(frontend, {})).toBe('page-1');
    expect(await generate(rival, own)).toBe('page');
    expect(await generate(staff, own)).toBe('page-1');
    expect(await generate(staff, foreign)).toBe('page');
  });
});

describe('single types', () => {
  const path = `/content-manager/single-types/${uid('homepage')}`;

  it('gives each organization its own entry', async () => {
    await frontend.put(path, { name: 'Acme' });
    expect((await rival.get(path)).status).toBe(404);
    await rival.put(path, { name: 'Globex' });
    await backend.put(path, { name: 'Acme, edited' });

    expect((await frontend.read(path)).name).toBe('Acme, edited');
    expect((await staff.in(globex).read(path)).name).toBe('Globex');
  });

  it('asks for an organization instead of taking any', async () => {
    for (const editor of [staff, both]) {
      const answers = [
        await editor.get(path),
        await editor.put(path, { name: 'Whose?' }),
        await editor.delete(path),
        await editor.get(`/content-manager/preview/url/${uid('homepage')}`),
      ];
      expect(answers.map(({ code }) => code)).toEqual(answers.map(() => 'ORGANIZATION_REQUIRED'));
    }
  });
});

describe('the homepage', () => {
  it('counts and lists only the editor’s entries', async () => {
    const organization = await app.organization('Initech');
    const editor = panel(await app.admin({ group: await app.group('All', { organization }) }));
    await revoke(app, editor, { subject: [GROUP, ORGANIZATION, uid('tag'), uid('board')] });
    await rival.add('page', { name: 'Foreign' });
    const [, live, changed] = [
      await editor.add('page', { name: 'Draft' }),
      await editor.add('page', { name: 'Live' }),
      await editor.add('page', { name: 'Changed' }),
    ];
    await editor.add('project', { name: 'Plain' });
    await editor.bulk('page', 'bulkPublish', [live, changed]);
    await editor.save('page', changed, { name: 'Changed' });
    const recent = await editor.read('/content-manager/homepage/recent-documents?action=update');

    expect(await editor.read('/content-manager/homepage/count-documents')).toEqual({
      draft: 1,
      published: 2,
      modified: 1,
    });
    expect(recent.map(({ title }) => title).sort()).toEqual(['Changed', 'Draft', 'Live', 'Plain']);
  });
});

describe('the media library', () => {
  const folder = async (editor, name, parent = null) =>
    (await editor.post('/upload/folders', { name, parent })).data;
  const upload = async (editor, name, { id } = {}) =>
    (await editor.upload(name, { fileInfo: { name, folder: id } }, '/upload/files')).body;
  const move = (editor, to, items) =>
    editor.post('/upload/actions/bulk-move', { destinationFolderId: to?.id ?? null, ...items });

  it('lets two tenants each have a folder of one name', async () => {
    const [own, foreign] = [await folder(frontend, 'Logos'), await folder(rival, 'Logos')];
    await upload(frontend, 'acme.txt', own);
    await upload(rival, 'globex.txt', foreign);

    expect(own.path).not.toBe(foreign.path);
    expect((await frontend.post('/upload/folders', { name: 'Logos' })).status).toBe(400);
    expect(await frontend.read('/upload/folders')).toMatchObject([{ files: { count: 1 } }]);
    expect(await rival.read('/upload/folder-structure')).toMatchObject([{ id: foreign.id }]);
    expect(names((await rival.get('/upload/files')).body.results)).toEqual(['globex.txt']);
    expect((await backend.get('/upload/files')).body.results).toEqual([]);
  });

  it('keeps foreign files and folders from being read, changed, filled or taken', async () => {
    const place = await folder(frontend, 'Private');
    const file = await upload(frontend, 'plan.txt', place);
    for (const editor of [rival, backend]) {
      const own = await upload(editor, 'own.txt');
      const answers = [
        await editor.get(`/upload/files/${file.id}`),
        await editor.get(`/upload/folders/${place.id}`),
        await editor.put(`/upload/files/${file.id}`, { fileInfo: { name: 'x' } }),
        await editor.put(`/upload/files/${own.id}`, { fileInfo: { folder: place.id } }),
        await editor.put(`/upload/folders/${place.id}`, { name: 'x', parent: null }),
        await editor.post('/upload/folders', { name: 'x', parent: place.id }),
        await editor.upload('x.txt', {}, `/upload/files/${file.id}/replace`),
        await editor.upload('x.txt', { fileInfo: { folder: place.id } }, '/upload'),
        await editor.delete(`/upload/files/${file.id}`),
        await move(editor, null, { fileIds: [file.id] }),
        await move(editor, null, { folderIds: [place.id] }),
        await move(editor, place, { fileIds: [own.id] }),
      ];
      expect(answers.filter(({ status }) => status !== 400 && status !== 404)).toEqual([]);
      await editor.post('/upload/actions/bulk-delete', {
        fileIds: [file.id],
        folderIds: [place.id],
      });
    }
    expect((await viewer.delete(`/upload/files/${file.id}`)).code).toBe('ROLE_TOO_LOW');
    expect((await frontend.get(`/upload/files/${file.id}`)).body).toMatchObject({
      name: 'plan.txt',
      folder: { name: 'Private' },
    });
  });

  it('lets an editor rename, replace, move and delete their own', async () => {
    const [outer, inner] = [await folder(backend, 'Outer'), await folder(backend, 'Inner')];
    const file = await upload(backend, 'a.txt');
    const answers = [
      await backend.put(`/upload/files/${file.id}`, { fileInfo: { name: 'b.txt' } }),
      await backend.upload('c.txt', {}, `/upload/files/${file.id}/replace`),
      await move(backend, inner, { fileIds: [file.id] }),
      await backend.put(`/upload/folders/${inner.id}`, { name: 'Nested', parent: outer.id }),
      await move(backend, null, { folderIds: [inner.id] }),
      await backend.post('/upload/actions/bulk-delete', { folderIds: [outer.id, inner.id] }),
    ];

    expect(answers.map(({ error }) => error)).toEqual(answers.map(() => undefined));
    expect((await backend.get(`/upload/files/${file.id}`)).status).toBe(404);
  });

  it('puts an upload in the chosen group, and hands it to the group of its new folder', async () => {
    const file = await upload(head.with({ 'X-Tenant-Group': backend.group.documentId }), 'f.txt');
    const seenBy = async (editor) => (await editor.get(`/upload/files/${file.id}`)).status === 200;
    expect([await seenBy(backend), await seenBy(frontend)]).toEqual([true, false]);

    await move(head, await folder(frontend, 'Inbox'), { fileIds: [file.id] });
    expect([await seenBy(backend), await seenBy(frontend)]).toEqual([false, true]);
  });
});

describe('the switcher', () => {
  const session = (editor) => editor.read('/multi-tenant/editor/session');
  const choices = async (editor, what, search = '') =>
    names((await editor.read(`/multi-tenant/editor/${what}`, { search })).results);

  it('starts staff in all organizations, and an editor in their first', async () => {
    expect(await session(staff)).toMatchObject({ platform: true, organization: null });
    expect(await session(both)).toMatchObject({
      organization: { name: 'Acme', role: 'member' },
      userGroup: { name: 'Frontend' },
      severalGroups: false,
    });
    expect(await session(staff.in(acme))).toMatchObject({
      userGroup: { name: 'Head office' },
      severalGroups: true,
    });
    expect((await session(viewer)).userGroup).toBeNull();
  });

  it('replaces a choice that is gone or foreign', async () => {
    const choosing = (group) => head.with({ 'X-Tenant-Group': group.documentId });

    expect((await session(rival.in(acme))).organization.name).toBe('Globex');
    expect((await session(staff.in('gone'))).organization).toBeNull();
    expect((await session(choosing(backend.group))).userGroup.name).toBe('Backend');
    expect((await session(choosing(rival.group))).userGroup.name).toBe('Head office');
  });

  it('offers only the caller’s organizations and writable groups', async () => {
    expect(await choices(both.in(acme), 'organizations')).toEqual(['Acme', 'Globex']);
    expect(await choices(rival, 'organizations', 'acme')).toEqual([]);
    expect(await choices(staff.in(acme), 'organizations', 'GLOB')).toEqual(['Globex']);
    expect(await choices(head, 'groups', 'end')).toEqual(['Backend', 'Frontend']);
    expect(await choices(both.in(acme), 'groups')).toEqual(['Frontend']);
    expect(await choices(both.in(acme), 'destinations')).toEqual(['Frontend', 'Rival']);
    expect(await choices(viewer, 'destinations')).toEqual([]);
    expect((await head.get('/multi-tenant/editor/groups?search[a]=b')).status).toBe(400);
    expect((await app.visitor.get('/multi-tenant/editor/organizations')).status).toBe(401);
  });
});

describe('owners', () => {
  const move = (editor, type, entry, { group }) =>
    editor.put(ownerPath(type, entry), { data: { userGroup: group.documentId } });

  it('shows and filters a list by owner, also along a path', async () => {
    const name = uniqueName('owned');
    for (const editor of [frontend, backend, rival])
      await editor.add('task', { name, project: connect(await editor.add('project', {})) });
    const owners = async (editor, ...more) =>
      (await editor.list('task', { filters: { $and: [{ name: { $eq: name } }, ...more] } }))
        .map(({ tenancy }) => `${tenancy.organization.name}/${tenancy.userGroup.name}`)
        .sort();

    expect(await owners(frontend)).toEqual(['Acme/Frontend']);
    expect(await owners(head, { tenancyGroup: { $eq: 'Backend' } })).toEqual(['Acme/Backend']);
    expect(await owners(frontend, { tenancyGroup: { $eq: 'Rival' } })).toEqual([]);
    expect(await owners(staff, { tenancyOrganization: { $ne: 'Acme' } })).toEqual(['Globex/Rival']);
  });

  it('finds the entries without an owner, and refuses a malformed filter', async () => {
    const ownerless = await staff.add('project', { name: 'Nobody’s' });
    const filtered = (tenancyGroup) =>
      staff.get(`/content-manager/collection-types/${uid('project')}`, {
        filters: { $and: [{ tenancyGroup }] },
      });

    expect(ids((await filtered({ $null: true })).body.results)).toEqual(ids([ownerless]));
    expect((await filtered({ users: { email: 'a' } })).code).toBe('INVALID_INPUT');
  });

  it('does not name a sibling group on an entry that is open to the organization', async () => {
    const policy = await backend.add('policy', { name: 'Leave' });

    expect(await frontend.read(ownerPath('policy', policy))).toMatchObject({
      organization: { name: 'Acme' },
      userGroup: null,
    });
    expect((await frontend.save('policy', policy, { name: 'Holidays' })).status).toBe(200);
    expect((await frontend.act('policy', policy, 'publish')).status).toBe(200);
    expect(await groupOf('policy', policy)).toBe('Backend');
  });

  it('moves an entry between the caller’s groups and organizations', async () => {
    const project = await frontend.add('project', { name: 'Travels' });

    expect((await move(head, 'project', project, backend)).status).toBe(204);
    expect((await frontend.open('project', project)).status).toBe(404);
    expect((await move(staff.in(acme), 'project', project, rival)).status).toBe(204);
    expect((await rival.open('project', project)).status).toBe(200);
  });

  it('refuses a move without reach, tenant role or admin permission', async () => {
    const project = await frontend.add('project', { name: 'Stays' });
    const reader = panel(await app.admin({ group: head.group }));
    await revoke(app, reader, { action: 'plugin::content-manager.explorer.update' });

    expect((await move(rival, 'project', project, rival)).status).toBe(404);
    expect((await move(backend, 'project', project, backend)).status).toBe(404);
    expect((await move(frontend, 'project', project, rival)).status).toBe(404);
    expect((await move(viewer, 'project', project, backend)).status).toBe(403);
    expect((await move(reader, 'project', project, backend)).status).toBe(403);
    expect((await move(panel(app.visitor), 'project', project, backend)).status).toBe(401);
    expect((await reader.read(ownerPath('project', project))).movable).toBe(false);
    expect((await head.read(ownerPath('project', project))).movable).toBe(true);
    expect(await groupOf('project', project)).toBe('Frontend');
  });
});
