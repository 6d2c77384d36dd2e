import { editorsOf } from '../support/editors';
import { describeOnce } from '../support/once';
import { text, uid, userGroup } from '../support/schemas';
import { useSharedApp } from '../support/shared-app';
import { platformApp, POWERS } from './platform-app';

describeOnce('the parts of the panel that span tenants', () => {
  const page = {
    tenancy: { scoped: true },
    localized: true,
    attributes: { name: text, userGroup },
  };
  const app = useSharedApp({ ...platformApp, types: { ...platformApp.types, page } });
  let acme, head, frontend, backend, rival;
  beforeAll(async () => {
    ({ acme, head, frontend, backend, rival } = await editorsOf(app, POWERS));
  });

  describe('history', () => {
    const versions = (editor, type, query) =>
      editor.get('/content-manager/versions', { contentType: uid(type), ...query });

    it('is listed only for an entry within reach', async () => {
      const { documentId } = await frontend.add('project', {});
      const single = `/content-manager/single-types/${uid('homepage')}`;
      const homepage = (await frontend.put(single, { name: 'Acme' })).data;

      expect((await versions(frontend, 'project', { documentId })).status).toBe(200);
      expect((await versions(backend, 'project', { documentId })).status).toBe(404);
      expect((await versions(rival, 'project', { documentId: { $ne: 'x' } })).status).toBe(404);
      expect((await versions(backend, 'homepage')).data).toBe(homepage.documentId);
      expect((await versions(rival, 'homepage')).status).toBe(404);
    });

    it('is listed only in the locales that a custom role reads', async () => {
      const { documentId } = await backend.add('page', {});
      const reader = await app.admin({ actions: POWERS });
      const { documentId: customRole } = await app.service('role', 'create', {
        organization: acme.documentId,
        name: 'English reader',
        permissions: [{ actions: ['read'], locales: ['en'] }],
      });
      await app.service('member', 'add', {
        userGroup: backend.group.documentId,
        adminUser: reader.id,
        customRole,
      });

      expect((await versions(reader, 'page', { documentId, locale: 'en' })).status).toBe(200);
      expect((await versions(reader, 'page', { documentId, locale: 'fr' })).status).toBe(404);
    });

    it('is restored only within reach, and without the old owner', async () => {
      const { documentId } = await frontend.add('project', {});
      const { id } = await app.run(
        (strapi, data) =>
          strapi.db.query('plugin::content-manager.history-version').create({ data }),
        { contentType: uid('project'), relatedDocumentId: documentId }
      );
      const data = { name: 'Old', userGroup: backend.group.documentId };
      const restore = (editor) =>
        editor.put(`/content-manager/versions/${id}`, { documentId, data });

      expect((await restore(rival)).status).toBe(404);
      expect((await restore(head)).status).toBe(200);
      expect((await frontend.open('project', { documentId })).data.name).toBe('Old');
    });
  });
});
