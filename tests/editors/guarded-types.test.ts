import { defineApp, useApp } from '../support/app';
import { names } from '../support/client';
import { panel } from '../support/editors';
import { itWith } from '../support/features';
import { GROUP } from '../support/fixtures';
import { adminTokenOf, almightyEditor, callTool } from '../support/powers';
import { guardedTypes, text, uid, userGroup } from '../support/schemas';

const { workspace } = guardedTypes;
const options = {
  types: {
    ...guardedTypes,
    workspace: { ...workspace, attributes: { ...workspace.attributes, slug: { type: 'uid' } } },
    imprint: { single: true, attributes: { name: text, userGroup } },
  },
  server: { mcp: { enabled: true } },
};
const app = useApp(options);

let acme, globex, outsider, staff, plans;

beforeAll(async () => {
  const groupOf = async (name) => {
    const organization = await app.organization(name);
    return { ...(await app.group(name, { organization })), organization };
  };
  [acme, globex] = [await groupOf('Acme'), await groupOf('Globex')];
  const create = (name, slug, { documentId }) =>
    app.documents(uid('workspace'), 'create', { data: { name, slug, userGroup: documentId } });
  plans = await create('Acme plans', 'plans', acme);
  await create('Globex ideas', 'ideas', globex);
  outsider = await almightyEditor(app);
  staff = panel(await app.admin({ actions: 'super' }));
});

const ALL = ['Acme plans', 'Globex ideas'];
const seenBy = async (admin) => names(await admin.list('workspace'));
const seat = (method, admin) =>
  app.service('member', method, { userGroup: globex.documentId, adminUser: admin.id });
const notice = async (wanted) =>
  (await app.service('audit', 'run')).notices.filter(({ code }) => code === wanted);

const isMarked = () =>
  app.run(async (strapi) => {
    const rows = await strapi.db.connection('tenancy_store').where({ name: 'editors' });
    return rows.length > 0;
  });

/** Makes the database one that has never had an admin account in a group. */
const unmark = (seats = true) =>
  app.run(async (strapi, seats) => {
    await strapi.db.connection('tenancy_store').where({ name: 'editors' }).delete();
    const { attributes } = strapi.db.metadata.get('plugin::multi-tenant.user-group');
    if (seats) await strapi.db.connection(attributes.adminUsers.joinTable.name).delete();
  }, seats);

describe('an app with only guards and no tenants’ editors', () => {
  it('keeps its panel open', async () => {
    await app.user(acme);

    expect(await seenBy(outsider)).toEqual(ALL);
    expect((await outsider.get('/admin/webhooks')).status).toBe(200);
    expect((await outsider.read('/multi-tenant/editor/session')).scopedTypes).toEqual([]);
  });

  it('hears from the audit which roles see every tenant', async () => {
    const roles = (await notice('ROLE_SEES_EVERY_TENANT')).flatMap(({ examples }) => examples);

    expect(roles).toEqual(expect.arrayContaining(['Super Admin', 'Editor', outsider.email]));
    expect(await notice('SHARED_TYPE_EDITABLE')).toEqual([]);
  });

  it('stays so when adding an editor is rolled back', async () => {
    await app.run(
      (strapi, seat) =>
        strapi.db.transaction(async ({ rollback }) => {
          await strapi.plugin('multi-tenant').service('member').add(seat);
          await rollback();
        }),
      { userGroup: acme.documentId, adminUser: outsider.id }
    );

    expect(await seenBy(outsider)).toEqual(ALL);
  });
});

describe('the first admin account in a group', () => {
  it('is remembered when a group’s list is written', async () => {
    const data = { name: 'Desk', parent: acme.documentId, adminUsers: [outsider.id] };
    await app.documents(GROUP, 'create', { data });

    expect(await isMarked()).toBe(true);
    await unmark();
  });

  itWith('mcp')(
    'closes guarded types on every instance, also to a token, and after it has left',
    async () => {
      const token = await adminTokenOf(app, outsider, uid('workspace'));
      const other = await defineApp({ ...options, database: app.database }).start();
      try {
        expect(await callTool(token.on(other), 'list_workspace')).toContain('Acme plans');
        await seat('add', outsider);
        await seat('remove', outsider);

        expect(await callTool(token.on(other), 'list_workspace')).not.toContain('Acme plans');
        expect(await seenBy(panel(token))).toEqual([]);
        expect(await seenBy(outsider)).toEqual([]);
        expect(await seenBy(staff)).toEqual(ALL);
      } finally {
        await other.stop();
      }
    }
  );

  it('is remembered when it comes with an imported organization', async () => {
    const organization = await app.organization('Initech');
    const group = await app.group('Initech', { organization });
    await app.service('member', 'add', { userGroup: group.documentId, adminUser: staff.id });
    const file = `${app.folder}/initech.tar.gz`;
    await app.service('transfer', 'export', { organization: organization.documentId, file });
    await unmark();
    await app.service('transfer', 'import', { file, copy: true });

    expect(await isMarked()).toBe(true);
  });

  it('is found at the start in a database from before the plugin remembered it', async () => {
    await unmark(false);
    await app.start();

    expect(await isMarked()).toBe(true);
    expect(await seenBy(outsider)).toEqual([]);
  });
});

describe('guarded types in the panel of an app with tenants’ editors', () => {
  let editor;
  beforeAll(async () => {
    editor = await almightyEditor(app, globex);
  });

  it('are read and changed only by their tenant', async () => {
    expect(await editor.list('workspace')).toMatchObject([
      { name: 'Globex ideas', tenancy: { userGroup: { name: 'Globex' } } },
    ]);
    expect((await editor.open('workspace', plans)).status).toBe(404);
    expect((await editor.save('workspace', plans, { name: 'Mine' })).status).toBe(404);
    expect((await editor.remove('workspace', plans)).status).toBe(404);
    expect(await seenBy(staff.in(acme.organization))).toEqual(['Acme plans']);
  });

  it('are picked, counted and given uids within the tenant', async () => {
    const input = { contentTypeUID: uid('workspace'), field: 'slug' };
    const isFree = async (value) =>
      (await editor.post('/content-manager/uid/check-availability', { ...input, value })).body
        .isAvailable;
    const counts = (admin) => admin.get('/content-manager/homepage/count-documents');

    expect(names((await editor.pick('note', 'workspace')).body.results)).toEqual(['Globex ideas']);
    expect([await isFree('plans'), await isFree('ideas')]).toEqual([true, false]);
    expect((await counts(outsider)).body.data.published).toBe(0);
  });

  it('get the switcher and the owner panel', async () => {
    const { contentTypes } = await editor.read('/content-manager/init');
    const optionsOf = (name) =>
      contentTypes.find((type) => type.uid === uid(name)).pluginOptions['multi-tenant'];
    const { documentId } = await editor.add('workspace', { name: 'New' });

    expect((await editor.read('/multi-tenant/editor/session')).scopedTypes).toContain(uid('note'));
    expect(optionsOf('note')).toMatchObject({ scoped: true, attribute: 'workspace' });
    expect(optionsOf('label')).toBeUndefined();
    expect(
      await editor.read(`/multi-tenant/editor/owner/${uid('workspace')}/${documentId}`)
    ).toMatchObject({ userGroup: { name: 'Globex' }, movable: true });
  });

  it('have one entry of a single type for each organization', async () => {
    const path = `/content-manager/single-types/${uid('imprint')}`;
    await staff.in(acme.organization).put(path, { name: 'Acme Ltd' });
    await editor.put(path, { name: 'Globex Inc' });

    expect((await editor.read(path)).name).toBe('Globex Inc');
    expect((await staff.in(acme.organization).read(path)).name).toBe('Acme Ltd');
    expect((await staff.get(path)).code).toBe('ORGANIZATION_REQUIRED');
  });

  it('leave the audit the roles of staff, and the shared types that editors change', async () => {
    const support = await app.admin({ actions: ['plugin::multi-tenant.access-all'] });
    const shared = await notice('SHARED_TYPE_EDITABLE');

    expect(await notice('ROLE_SEES_EVERY_TENANT')).toMatchObject([
      { examples: ['Super Admin', support.email] },
    ]);
    expect(shared.map(({ contentType }) => contentType)).toEqual([
      uid('label'),
      'plugin::upload.file',
    ]);
    expect(shared[0].examples).toEqual([outsider.email, editor.email]);
  });
});
