import { dirname, join } from 'node:path';

import { useApp } from '../support/app';
import { names } from '../support/client';
import { runScript } from '../support/command';
import { ROOT } from '../support/database';
import { ORGANIZATION } from '../support/fixtures';
import { relation, text, userGroup } from '../support/schemas';

const project = { tenancy: { scoped: true }, attributes: { name: text, userGroup } };
const task = {
  tenancy: { scoped: true, attribute: 'project' },
  draftAndPublish: true,
  attributes: { name: text, project: relation('manyToOne', 'project') },
};
const shared = { scoped: false };
const on = {
  types: { project, task },
  config: {},
  plugins: {},
};

const app = useApp(on);
const ACCESS_ALL = 'plugin::multi-tenant.access-all';
const strapiCommand = (...args) =>
  runScript(
    app,
    join(dirname(require.resolve('@strapi/strapi/package.json')), 'bin/strapi.js'),
    args
  );

let tenants, viewer, editor, staff, token, invitation, invited;

/** An import gives accounts new ids, so they sign in anew. */
async function signedIn({ documentId }) {
  const jwt = await app.run(async (strapi, documentId) => {
    const { id } = await strapi.documents('plugin::users-permissions.user').findOne({ documentId });
    return strapi.plugin('users-permissions').service('jwt').issue({ id });
  }, documentId);
  return app.visitor.with({ Authorization: `Bearer ${jwt}` });
}

/** Restarts without the test helper's granting of permissions, which would hide their loss. */
const restart = (changes) => app.start({ ...on, ...changes, permissions: false });

const scopeOf = (adminUser) =>
  app.run((strapi, adminUser) => {
    const scope = strapi.plugin('multi-tenant').service('scope');
    return scope.runAs({ adminUser }, scope.current);
  }, adminUser.id);

async function expectAllAsItWas() {
  const [frontend, backend, rival] = [
    await signedIn(tenants.frontend),
    await signedIn(tenants.backend),
    await signedIn(tenants.rival),
  ];
  const seenBy = async (caller) => [
    ...names(await caller.read('projects')),
    ...names(await caller.read('tasks')),
    ...names((await caller.get('upload/files')).body),
  ];

  expect(await seenBy(frontend)).toEqual(['Ours', 'Our task', 'logo.txt']);
  expect(await seenBy(await signedIn(tenants.engineering))).toEqual([
    'Ours',
    'Our task',
    'logo.txt',
  ]);
  expect(await seenBy(backend)).toEqual(['logo.txt']);
  expect(await seenBy(rival)).toEqual(['Theirs', 'theirs.txt']);
  expect(names(await token.read('projects'))).toEqual(['Theirs']);
  expect((await (await signedIn(viewer)).post('projects', {})).code).toBe('ROLE_TOO_LOW');
  expect(await frontend.read('multi-tenant/me')).toBeDefined();
  expect(await scopeOf(editor)).toMatchObject({
    role: 'manager',
    organization: { slug: tenants.organization.slug },
  });
  expect(await scopeOf(staff)).toMatchObject({ unscoped: true });
  expect(
    await app.documents(ORGANIZATION, 'findOne', {
      documentId: tenants.organization.documentId,
      populate: 'logo',
    })
  ).toMatchObject({ settings: { theme: 'dark' }, logo: { name: 'logo.txt' } });
  expect(await app.service('invitation', 'list', {})).toMatchObject([
    { email: invited.email, role: 'manager' },
  ]);
  expect(await app.run((strapi) => strapi.db.query('strapi::webhook').findMany())).toMatchObject([
    { name: 'Deploy', tenancyBinding: { organization: tenants.globex.documentId } },
  ]);
  expect((await app.service('audit', 'run')).findings).toEqual([]);
}

beforeAll(async () => {
  tenants = await app.acme();
  const { organization, frontend, rival } = tenants;
  viewer = await app.user(frontend.group, 'viewer');
  editor = await app.admin({ group: frontend.group, role: 'manager' });
  staff = await app.admin({ actions: [ACCESS_ALL] });
  token = await app.token(rival.group);
  const { id: webhook } = await app.run((strapi) =>
    strapi
      .get('webhookStore')
      .createWebhook({ name: 'Deploy', url: 'http://127.0.0.1', events: [] })
  );
  await app.service('webhook', 'bind', { webhook, organization: tenants.globex.documentId });
  invited = await app.user();
  invitation = await app.service('invitation', 'create', {
    email: invited.email,
    userGroup: frontend.group.documentId,
    role: 'manager',
  });
  const ours = await frontend.create('projects', { name: 'Ours' });
  await frontend.create('tasks', { name: 'Our task', project: ours.documentId });
  await rival.create('projects', { name: 'Theirs' });
  await rival.upload('theirs.txt');
  const [logo] = (await frontend.upload('logo.txt')).body;
  await app.documents(ORGANIZATION, 'update', {
    documentId: organization.documentId,
    data: { logo: logo.id, settings: { theme: 'dark' } },
  });
  await expectAllAsItWas();
});

it('loses nothing in a start without the plugin', async () => {
  await app.run((strapi) =>
    strapi
      .plugin('multi-tenant')
      .destroy({ strapi })
      .then(() => null)
  );
  // An app with a relation to the group does not start without the plugin.
  await restart({
    types: { project: { attributes: { name: text } }, task },
    plugins: { 'multi-tenant': { enabled: false, resolve: ROOT } },
  });
  expect(await app.run((strapi) => Boolean(strapi.plugin('multi-tenant')))).toBe(false);

  await restart();

  await expectAllAsItWas();
});

it('loses nothing in a start with scoped and media off, and takes up what changed meanwhile', async () => {
  await restart({
    types: { project: { ...project, tenancy: shared }, task: { ...task, tenancy: shared } },
    config: { media: false },
  });
  const projects = await tenants.rival.read('projects', { sort: 'name' });
  expect(names(projects)).toEqual(['Ours', 'Theirs']);
  const [ours, theirs] = projects;
  const moved = await tenants.rival.create('tasks', {
    name: 'Meanwhile',
    project: ours.documentId,
  });
  await tenants.rival.update(`tasks/${moved.documentId}`, { project: theirs.documentId });

  await restart();

  expect(names(await tenants.rival.read('tasks'))).toEqual(['Meanwhile']);
  await tenants.rival.delete(`tasks/${moved.documentId}`);
  await expectAllAsItWas();
});

it('loses nothing in Strapi’s own export and import, which changes every id', async () => {
  const groupId = async () =>
    (
      await app.documents('plugin::multi-tenant.user-group', 'findOne', {
        documentId: tenants.frontend.group.documentId,
      })
    ).id;
  const before = await groupId();

  expect(await strapiCommand('export', '--no-encrypt', '--file', 'backup')).toMatchObject({
    status: 0,
  });
  expect(await strapiCommand('import', '--force', '--file', 'backup.tar.gz')).toMatchObject({
    status: 0,
  });

  // The app has been running all along: the import itself must leave the owners right.
  expect(await groupId()).not.toBe(before);
  await expectAllAsItWas();
  const accepted = await (
    await signedIn(invited)
  ).post('multi-tenant/invitations/accept', { token: invitation.token });
  expect(accepted.data).toMatchObject({ role: 'manager' });
});
