import { graphqlApp } from '../support/apps';
import { uniqueName } from '../support/fixtures';
import { addFrench } from '../support/locales';
import { uid } from '../support/schemas';
import { useSharedApp } from '../support/shared-app';

export const app = useSharedApp(graphqlApp);

beforeAll(() => addFrench(app));

export const ROLES = 'multi-tenant/roles';
export const DRAFT = { status: 'draft' };
export const FRENCH = { status: 'draft', locale: 'fr' };

export const TRANSLATOR = [
  { actions: ['read'] },
  { actions: ['create', 'update', 'publish'], locales: ['fr'] },
];

export const url = (type, { documentId }) => `${type}/${documentId}`;
export const only = (type, ...actions) => ({
  types: [type.includes('.') ? type : uid(type)],
  actions,
});

export const define = ({ documentId }, permissions, role) =>
  app.service('role', 'create', {
    organization: documentId,
    name: uniqueName('Role'),
    role,
    permissions,
  });

export const assign = (account, group, { documentId }, kind = 'user') =>
  app.service('member', 'add', {
    userGroup: group.documentId,
    [kind]: account.id,
    customRole: documentId,
  });

/** A new user in `group`, with a new role that has these permissions. */
export async function userWith(organization, group, permissions, base) {
  const [user, role] = [await app.user(), await define(organization, permissions, base)];
  await assign(user, group, role);
  return { ...user, group, role };
}

export const inCode = (who, type, action, params) =>
  who.attempt(
    (strapi, uid, action, params) => strapi.documents(uid)[action](params),
    uid(type),
    action,
    params
  );

export const inQuery = (who, type, method, params) =>
  who.attempt(
    (strapi, uid, method, params) => strapi.db.query(uid)[method](params),
    uid(type),
    method,
    params
  );

/** The refusal's code, or `ok`. */
export const outcome = ({ status, code }) => (status < 300 ? 'ok' : (code ?? status));
