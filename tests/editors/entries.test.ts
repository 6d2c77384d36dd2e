import { STRAPI_HAS } from '../support/features';
import { uniqueName } from '../support/fixtures';
import { uid } from '../support/schemas';
import {
  backend,
  both,
  connect,
  frontend,
  globex,
  groupOf,
  head,
  ids,
  ownerPath,
  rival,
  staff,
  viewer,
} from './editors.setup';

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
    // An older Strapi lacks some of these routes.
    const expected = STRAPI_HAS.fillFromLocale ? [200, 404] : [200, 404, 405];
    expect(missing.filter(({ status }) => !expected.includes(status))).toEqual([]);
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
    expect((await frontend.bulk('page', 'bulkDelete', entries)).status).toBe(200);
    expect((await frontend.open('page', entries[0])).status).toBe(404);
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
