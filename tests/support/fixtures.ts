import { randomBytes } from 'node:crypto';

import { clientFor } from './client';

export const ORGANIZATION = 'plugin::multi-tenant.organization';
export const GROUP = 'plugin::multi-tenant.user-group';
export const FILE = 'plugin::upload.file';
export const FOLDER = 'plugin::upload.folder';

export const uniqueName = (prefix) => `${prefix}-${randomBytes(4).toString('hex')}`;

/** Gives the public and the authenticated role every action, so that only the plugin refuses. */
export async function allowEverything(strapi, denied) {
  const permissions = strapi.db.query('plugin::users-permissions.permission');
  const actions = strapi.contentAPI.permissions.providers.action
    .keys()
    .filter((action) => !denied.some((prefix) => action.startsWith(prefix)));
  // In bulk, because every app of every test pays for this.
  await strapi.db.transaction(async ({ trx }) => {
    await permissions.deleteMany();
    for (const role of await strapi.db.query('plugin::users-permissions.role').findMany()) {
      await permissions.createMany({ data: actions.map((action) => ({ action })) });
      const unlinked = await permissions.findMany({ where: { role: { id: { $null: true } } } });
      await trx('up_permissions_role_lnk').insert(
        unlinked.map(({ id }, index) => ({
          permission_id: id,
          role_id: role.id,
          permission_ord: index + 1,
        }))
      );
    }
  });
}

async function createUser(strapi, username, email) {
  const role = await strapi.db
    .query('plugin::users-permissions.role')
    .findOne({ where: { type: 'authenticated' } });
  const { id, documentId } = await strapi.db
    .query('plugin::users-permissions.user')
    .create({ data: { username, email, provider: 'local', confirmed: true, role: role.id } });
  const jwt = await strapi.plugin('users-permissions').service('jwt').issue({ id });
  return { id, documentId, username, email, jwt };
}

/** With the cheapest hash that bcrypt has. Strapi's own takes 0.1 s to make, and again to check. */
const PASSWORD = {
  plain: 'Test-password-1',
  hash: '$2a$04$rEDYNZn/jJegPmiVK.D2POqsS3hkzLfCQuN24aCFnNhJsWrjW6AE.',
};

/** `actions` is `super`, or what to allow besides everything in the Content Manager and media library. */
async function createAdmin(strapi, email, password, actions) {
  const roles = strapi.service('admin::role');
  const role =
    actions === 'super'
      ? await roles.getSuperAdmin()
      : await roles.create({ name: email, description: email });
  if (actions !== 'super') {
    const all = await strapi
      .service('admin::permission')
      .findMany({ where: { role: { code: 'strapi-super-admin' } } });
    const wanted = all.filter(
      ({ action }) =>
        /^plugin::(content-manager|upload|i18n)\./.test(action) || actions.includes(action)
    );
    await process.mainModule.require('./fast-start/admin-permissions.cjs').insertAdminPermissions(
      strapi,
      wanted.map(({ action, subject, properties }) => ({
        action,
        subject,
        properties,
        role: role.id,
      }))
    );
  }
  const { id, documentId } = await strapi.service('admin::user').create({
    email,
    firstname: email.split('@')[0],
    isActive: true,
    registrationToken: null,
    roles: [role.id],
  });
  await strapi.db.query('admin::user').update({ where: { id }, data: { password: password.hash } });
  return { id, documentId, email, password: password.plain };
}

/** Ways to fill an app with tenants, all as unscoped code. */
export function fixturesFor(app) {
  const bearer = (token, fields) => clientFor(app, { Authorization: `Bearer ${token}` }, fields);

  const fixtures = {
    visitor: clientFor(app),

    /** Calls a method of one of the plugin's services. */
    service: (name, method, ...args) =>
      app.run(
        (strapi, name, method, args) => {
          const service = strapi.plugin('multi-tenant').service(name);
          return service[method](...args);
        },
        name,
        method,
        args
      ),

    documents: (uid, action, params) =>
      app.run(
        (strapi, uid, action, params) => strapi.documents(uid)[action](params),
        uid,
        action,
        params
      ),

    organization: (name = 'Organization', data = {}) =>
      fixtures.documents(ORGANIZATION, 'create', { data: { name, ...data } }),

    group: (name, { organization, parent }) =>
      fixtures.documents(GROUP, 'create', {
        data: { name, organization: organization?.documentId, parent: parent?.documentId },
      }),

    /** A signed-in user, in `group` if one is given. */
    async user(group, role, email) {
      const username = uniqueName('user');
      const user = await app.run(createUser, username, email ?? `${username}@example.test`);
      if (group)
        await fixtures.service('member', 'add', {
          userGroup: group.documentId,
          user: user.id,
          role,
        });
      return bearer(user.jwt, { ...user, group });
    },

    /** A signed-in admin-panel user: an editor of `group`, or with `actions: 'super'` a super admin. */
    async admin({ group, role, actions = [] } = {}) {
      const admin = await app.run(
        createAdmin,
        `${uniqueName('admin')}@example.test`,
        PASSWORD,
        actions
      );
      if (group)
        await fixtures.service('member', 'add', {
          userGroup: group.documentId,
          adminUser: admin.id,
          role,
        });
      const { data } = await fixtures.visitor.send('POST', '/admin/login', {
        body: { email: admin.email, password: admin.password },
      });
      return bearer(data.token, { ...admin, group });
    },

    /** A full-access API token, bound to `group` if one is given. */
    async token(group, role) {
      const { id, accessKey } = await app.run(
        (strapi, name) =>
          strapi
            .service('admin::api-token')
            .create({ name, kind: 'content-api', type: 'full-access', lifespan: null }),
        uniqueName('token')
      );
      if (group)
        await fixtures.service('token', 'bind', { token: id, userGroup: group.documentId, role });
      return bearer(accessKey, { id, group });
    },

    /**
     * Two new organizations, with one member in each group:
     * Acme: `head` > `engineering` > `frontend` and `backend`. Globex: `rival`.
     */
    async acme() {
      const [organization, globex] = [
        await fixtures.organization(uniqueName('Acme')),
        await fixtures.organization(uniqueName('Globex')),
      ];
      const memberOfNew = async (name, place) => fixtures.user(await fixtures.group(name, place));
      const head = await memberOfNew('Head office', { organization });
      const engineering = await memberOfNew('Engineering', { parent: head.group });
      const frontend = await memberOfNew('Frontend', { parent: engineering.group });
      const backend = await memberOfNew('Backend', { parent: engineering.group });
      const rival = await memberOfNew('Rival', { organization: globex });
      return { organization, globex, head, engineering, frontend, backend, rival };
    },
  };
  return fixtures;
}
