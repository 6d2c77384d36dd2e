import { editorsOf } from '../support/editors';
import { itWith } from '../support/features';
import { describeOnce } from '../support/once';
import { uid } from '../support/schemas';
import { useSharedApp } from '../support/shared-app';
import { platformApp, POWERS } from './platform-app';

describeOnce('the parts of the panel that span tenants', () => {
  const app = useSharedApp(platformApp);
  let acme, head, frontend, rival, staff;
  beforeAll(async () => {
    ({ acme, head, frontend, rival, staff } = await editorsOf(app, POWERS));
  });

  it.each([
    '/admin/webhooks',
    '/admin/api-tokens',
    '/admin/transfer/tokens',
    '/users-permissions/providers',
    '/content-type-builder/schema',
    '/content-releases/all',
  ])('keeps %s to staff, whatever an editor’s role allows', async (path) => {
    expect((await head.get(path)).code).toBe('PLATFORM_ONLY');
    expect((await staff.in(acme).get(path)).status).toBe(200);
  });

  it('does not offer an editor what is closed to them', async () => {
    const actions = (await head.read('/admin/users/me/permissions')).map(({ action }) => action);

    expect(actions).toContain('admin::users.read');
    expect(actions).not.toContain('admin::webhooks.read');
    expect(await head.read('/content-releases/next')).toEqual([]);
    expect(await staff.read('/content-releases/next')).toEqual(['Launch']);
  });

  it('counts only an editor’s colleagues in the statistics, and no tokens', async () => {
    const statistics = (editor) => editor.read('/admin/homepage/key-statistics');
    await staff.post('/admin/admin-tokens', { name: 'Counted', lifespan: null });

    expect(await statistics(rival)).toMatchObject({ admins: 1, apiTokens: 0 });
    expect((await statistics(staff)).apiTokens).toBeGreaterThan(0);
  });

  it('does not let an editor make themselves staff', async () => {
    const [{ id: superAdmin }] = (await staff.read('/admin/users/me')).roles;
    const [{ id: own }] = (await head.read('/admin/users/me')).roles;
    const permissions = [{ action: 'plugin::multi-tenant.access-all' }];
    const grant = (editor) => editor.put(`/admin/roles/${own}/permissions`, { permissions });

    expect((await head.put(`/admin/users/${head.id}`, { roles: [superAdmin] })).status).toBe(403);
    expect((await grant(head)).code).toBe('PLATFORM_ONLY');
    expect((await head.read('/multi-tenant/editor/session')).platform).toBe(false);
  });

  it('treats a holder of access-all as staff', async () => {
    const actions = ['plugin::multi-tenant.access-all', 'admin::webhooks.read'];

    expect((await (await app.admin({ actions })).get('/admin/webhooks')).status).toBe(200);
  });

  itWith('adminTokens')(
    'does not show an editor the admin tokens of people whom they cannot see',
    async () => {
      const { data } = await rival.post('/admin/admin-tokens', { name: 'Rival', lifespan: null });

      expect(await rival.read('/admin/admin-tokens')).toMatchObject([{ name: 'Rival' }]);
      expect(await head.read('/admin/admin-tokens')).toEqual([]);
      expect((await head.get(`/admin/admin-tokens/${data.id}`)).status).toBe(404);
    }
  );

  it('keeps an entry in its release when a stranger asks to delete it', async () => {
    const { documentId } = await frontend.add('project', {});
    const where = { contentType: uid('project'), entryDocumentId: documentId };
    const ACTION = 'plugin::content-releases.release-action';
    await app.run((strapi, uid, data) => strapi.db.query(uid).create({ data }), ACTION, where);
    const cleanUpAs = async ({ group }) =>
      (await app.user(group)).run(
        (strapi, uid, where) => strapi.db.query(uid).deleteMany({ where }),
        ACTION,
        where
      );

    expect(await cleanUpAs(rival)).toEqual({ count: 0 });
    expect(await cleanUpAs(frontend)).toEqual({ count: 1 });
  });
});
