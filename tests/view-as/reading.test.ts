import { panel, revoke } from '../support/editors';
import { uid } from '../support/schemas';
import {
  acme,
  app,
  backend,
  frontend,
  globex,
  head,
  rival,
  staff,
  viewAs,
  viewer,
} from './view-as.setup';

const READ = 'plugin::content-manager.explorer.read';
const RECENT = '/content-manager/homepage/recent-documents?action=update';
const names = (entries) => entries.map(({ name, title }) => name ?? title).sort();
const newEditor = async (actions = []) =>
  panel(await app.admin({ group: frontend.group, actions }));

let foreign;

beforeAll(async () => {
  for (const [name, editor] of Object.entries({ head, frontend, backend, rival })) {
    foreign = await editor.add('project', { name });
    await editor.upload(`${name}.txt`, {}, '/upload');
  }
});

describe('a view as a member', () => {
  it('shows the entries, files and homepage that the member sees', async () => {
    const seen = async (client) => [
      names(await client.list('project')),
      names((await client.get('/upload/files')).body.results),
      names(await client.read(RECENT)),
      await client.read('/content-manager/homepage/count-documents'),
    ];

    for (const member of [frontend, backend, viewer])
      expect(await seen(viewAs(member))).toEqual(await seen(member));
    expect((await seen(viewAs(frontend))).slice(0, 2)).toEqual([['frontend'], ['frontend.txt']]);
    expect(names(await staff.list('project'))).toHaveLength(4);
  });

  it('works for a Users & Permissions account', async () => {
    const user = await app.user(backend.group);

    expect(names(await viewAs(user, { kind: 'user' }).list('project'))).toEqual(['backend']);
  });

  it('follows the member’s custom role', async () => {
    const member = await newEditor();
    const { documentId: customRole } = await app.service('role', 'create', {
      organization: acme.documentId,
      name: 'Librarian',
      permissions: [{ actions: ['read'], types: ['plugin::upload.file'] }],
    });
    const userGroup = frontend.group.documentId;
    await app.service('member', 'add', { userGroup, adminUser: member.id, customRole });
    const view = viewAs(member);

    expect(await view.list('project')).toEqual([]);
    expect(names((await view.get('/upload/files')).body.results)).toEqual(['frontend.txt']);
  });

  it('leaves out the member’s other organizations, in every route', async () => {
    const both = await newEditor();
    await app.service('member', 'add', { userGroup: rival.group.documentId, adminUser: both.id });
    const view = viewAs(both);
    const owner = await view.get(
      `/multi-tenant/editor/owner/${uid('project')}/${foreign.documentId}`
    );

    expect(names(await view.list('project'))).toEqual(['frontend']);
    expect(names((await view.read('/multi-tenant/editor/organizations')).results)).toEqual([
      'Acme',
    ]);
    expect([owner.status, owner.error.details.organization]).toEqual([404, undefined]);
    expect(names(await viewAs(both, { organization: globex }).list('project'))).toEqual(['rival']);
  });

  it('has only the types and fields that both admin roles read', async () => {
    const member = await newEditor();
    const support = panel(await app.admin({ actions: ['plugin::multi-tenant.access-all'] }));
    await frontend.add('page', { name: 'Page' });
    await frontend.add('tag', { name: 'Tag' });
    await revoke(app, member, { subject: uid('page') });
    await revoke(app, support, { subject: uid('tag') });
    const view = viewAs(member, { sender: support });
    const recent = (await view.read(RECENT)).map(({ contentTypeUid }) => contentTypeUid);
    await app.run(
      async (strapi, name, action, subject) => {
        const permissions = strapi.db.query('admin::permission');
        const { id } = await permissions.findOne({ where: { action, subject, role: { name } } });
        await permissions.update({
          where: { id },
          data: { properties: { fields: ['userGroup'] } },
        });
      },
      member.email,
      READ,
      uid('project')
    );
    const permissions = await view.read('/admin/users/me/permissions');
    const subjects = permissions.map(({ subject }) => subject);

    for (const type of ['page', 'tag']) {
      expect((await view.get(`/content-manager/collection-types/${uid(type)}`)).status).toBe(403);
      expect([...subjects, ...recent]).not.toContain(uid(type));
    }
    expect([subjects, recent].map((all) => all.includes(uid('project')))).toEqual([true, true]);
    expect((await view.list('project')).map(({ name }) => name)).toEqual([undefined]);
    expect(permissions.filter(({ action }) => !/read|download|copy-link/.test(action))).toEqual([]);
  });

  it('opens nothing that is for staff, and hands out no credential', async () => {
    const { documentId } = await frontend.add('page', { name: 'Previewed' });
    const credentials = async (client) => [
      (await client.get(`/content-manager/preview/url/${uid('page')}`, { documentId })).data?.url,
      await client.read('/code/link', { documentId }),
    ];
    const view = viewAs(frontend);

    expect(await credentials(view)).toEqual([undefined, null]);
    expect(await credentials(frontend)).toEqual([expect.any(String), expect.any(String)]);
    expect([await view.read('/code/account'), (await view.read('/admin/users/me')).id]).toEqual([
      staff.id,
      staff.id,
    ]);
    for (const path of ['/admin/api-tokens', '/admin/users', '/multi-tenant/manage/organizations'])
      expect([(await view.get(path)).status, (await staff.get(path)).status]).toEqual([403, 200]);
  });

  it('is also a target of runAs', async () => {
    const run = (target) =>
      app.run(
        (strapi, target) =>
          strapi
            .plugin('multi-tenant')
            .service('scope')
            .runAs(target, async () => {
              const projects = strapi.documents('api::project.project');
              const written = await projects.create({ data: {} }).catch((e) => e.details.code);
              return [(await projects.findMany()).map(({ name }) => name), written];
            })
            .catch((error) => error.details.code),
        target
      );
    const [member, organization] = [{ adminUser: backend.id }, acme.slug];

    expect(await run({ viewAs: member, organization })).toEqual([['backend'], 'VIEW_ONLY']);
    expect(await run({ viewAs: member, organization: globex.slug })).toBe('NOT_FOUND');
    for (const target of [
      { viewAs: member },
      { viewAs: null, organization },
      { viewAs: { ...member, user: 1 }, organization },
    ])
      expect(await run(target)).toBe('INVALID_INPUT');
  });
});

describe('the header', () => {
  const PATH = '/multi-tenant/editor/view-as';

  it('is for staff only', async () => {
    const owner = async (group) => panel(await app.admin({ group, role: 'owner' }));
    const editors = [await owner(head.group), await owner(rival.group), backend, viewer];
    const clients = [await app.user(head.group, 'owner'), await app.token(head.group), app.visitor];

    for (const sender of editors)
      expect((await viewAs(frontend, { sender }).get(PATH)).code).toBe('PLATFORM_ONLY');
    for (const sender of clients)
      expect((await viewAs(frontend, { sender }).get('tags')).code).toBe('PLATFORM_ONLY');
    expect((await viewAs(frontend, { sender: app.visitor }).get(PATH)).status).toBe(401);
    expect([await viewAs(frontend).read(PATH), await staff.read(PATH)]).toEqual([
      { email: frontend.email },
      null,
    ]);
  });

  it('must name a member of one organization', async () => {
    const sent = (value, sender = staff.in(acme)) =>
      sender.with({ 'X-Tenant-View-As': value }).get(PATH);
    const closed = await app.organization('Closed');
    const locked = await app.admin({ group: await app.group('All', { organization: closed }) });
    await staff.save('plugin::multi-tenant.organization', closed, { state: 'inactive' });

    for (const value of [
      '12',
      'token:1',
      'user:0',
      `user:${2 ** 40}`,
      'user:1, user:2',
      `adminUser:${staff.id}`,
    ])
      expect([value, (await sent(value)).code]).toEqual([value, 'INVALID_INPUT']);
    expect((await sent(`adminUser:${frontend.id}`, staff)).code).toBe('INVALID_INPUT');
    for (const value of [`adminUser:${rival.id}`, 'user:999999'])
      expect((await sent(value)).code).toBe('NOT_FOUND');
    expect((await viewAs(locked, { organization: closed }).get(PATH)).code).toBe(
      'ORGANIZATION_INACTIVE'
    );
  });
});
