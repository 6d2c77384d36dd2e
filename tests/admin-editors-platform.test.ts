import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

import { useApp } from './support/app';
import { CLIENT } from './support/database';
import { editorsOf } from './support/editors';
import { relation, text, uid, userGroup } from './support/schemas';

const POWERS = [
  ...['create', 'read', 'update', 'delete'].flatMap((action) =>
    ['users', 'roles', 'webhooks', 'api-tokens', 'admin-tokens', 'transfer.tokens'].map(
      (what) => `admin::${what}.${action}`
    )
  ),
  'plugin::users-permissions.providers.read',
  'plugin::content-type-builder.read',
];

/**
 * Strapi has the routes of its licensed features only with a licence. These stand-ins carry their
 * names and none of their code, to show which requests the plugin lets through.
 */
const standIns = {
  'src/extensions/content-releases/strapi-server.js': (plugin) => {
    const route = (path, handler) => ({ method: 'GET', path, handler });
    const answer = () => ({ data: ['Launch'] });
    plugin.controllers = { release: { findPage: answer }, homepage: { getUpcoming: answer } };
    plugin.routes = [route('/all', 'release.findPage'), route('/next', 'homepage.getUpcoming')];
    return plugin;
  },
  'src/extensions/content-manager/strapi-server.js': (plugin) => {
    plugin.controllers['history-version'] = {
      findMany: ({ query }) => ({ data: query.documentId }),
      restoreVersion: async ({ request: { body } }) => ({
        data: await globalThis.strapi.documents('api::project.project').update(body),
      }),
    };
    plugin.routes.admin.routes.push(
      { method: 'GET', path: '/versions', handler: 'history-version.findMany' },
      { method: 'PUT', path: '/versions/:versionId', handler: 'history-version.restoreVersion' }
    );
    return plugin;
  },
};

// Nothing here depends on the database.
(CLIENT === 'sqlite' ? describe : describe.skip)('the parts of the panel that span tenants', () => {
  const app = useApp({
    types: {
      project: {
        tenancy: { scoped: true, level: 'group' },
        attributes: { name: text, userGroup: { ...userGroup, inversedBy: 'projects' } },
      },
      task: {
        tenancy: { scoped: true, attribute: 'project' },
        attributes: { name: text, project: relation('manyToOne', 'project') },
      },
      homepage: { tenancy: { scoped: true }, single: true, attributes: { name: text, userGroup } },
      tag: { attributes: { name: text } },
    },
    config: { media: true },
    files: standIns,
  });
  let acme, head, frontend, backend, rival, staff;
  beforeAll(async () => {
    ({ acme, head, frontend, backend, rival, staff } = await editorsOf(app, POWERS));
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

  it('does not show an editor the admin tokens of people whom they cannot see', async () => {
    const { data } = await rival.post('/admin/admin-tokens', { name: 'Rival', lifespan: null });

    expect(await rival.read('/admin/admin-tokens')).toMatchObject([{ name: 'Rival' }]);
    expect(await head.read('/admin/admin-tokens')).toEqual([]);
    expect((await head.get(`/admin/admin-tokens/${data.id}`)).status).toBe(404);
  });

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

  describe('the Content-Type Builder', () => {
    const saved = (name) =>
      JSON.parse(
        readFileSync(join(app.folder, `src/api/${name}/content-types/${name}/schema.json`), 'utf8')
      );

    /** Sends types back as the builder's screens do, each changed by its function. */
    async function save(edits) {
      const { contentTypes } = await staff.read('/content-type-builder/schema');
      const changes = Object.entries(edits).map(([name, edit]) => {
        const type = contentTypes[uid(name)];
        const change = {
          ...{ action: 'update', uid: type.uid, kind: type.kind, ...type.info, ...type.options },
          pluginOptions: type.pluginOptions,
          attributes: type.attributes.map(({ name, ...properties }) => ({
            action: 'update',
            name,
            properties,
          })),
        };
        edit(change);
        return change;
      });
      return staff.post('/content-type-builder/update-schema', {
        data: { components: [], contentTypes: changes },
      });
    }

    // The builder takes one save, and then expects a restart.
    let refused, accepted;
    beforeAll(async () => {
      await app.run((strapi) => {
        strapi.config.set('autoReload', true);
        Object.defineProperty(strapi, 'reload', { value: () => {} });
      });
      refused = await save({
        task: ({ attributes }) => (attributes[1] = { action: 'delete', name: 'project' }),
      });
      accepted = await save({
        project: (type) => delete type.pluginOptions,
        tag: (type) => (type.pluginOptions = { 'multi-tenant': { scoped: true } }),
        homepage: () => {},
      });
    });

    it('keeps a type’s tenancy options', () => {
      expect(accepted.status).toBe(200);
      expect(saved('project').pluginOptions).toEqual({
        'multi-tenant': { scoped: true, level: 'group' },
      });
    });

    it('writes neither a missing inverse side nor the owner of files', () => {
      expect(saved('project').attributes.userGroup).toEqual(userGroup);
      expect(readdirSync(join(app.folder, 'src/extensions')).sort()).toEqual([
        'content-manager',
        'content-releases',
      ]);
    });

    it('adds the relation to a type that becomes scoped', () => {
      expect(saved('tag').attributes.userGroup).toEqual(userGroup);
    });

    it('gives a single type the kind of relation that the builder allows', () => {
      expect(saved('homepage').attributes.userGroup).toEqual({
        ...userGroup,
        relation: 'oneToOne',
      });
    });

    it('refuses a change with which the app would not start', () => {
      expect(refused.error.message).toContain('"project" is not a relation');
      expect(saved('task').attributes.project).toBeDefined();
    });
  });
});
