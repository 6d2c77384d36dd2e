import { graphqlApp } from '../support/apps';
import { useSharedApp } from '../support/shared-app';

export const app = useSharedApp(graphqlApp);

export const groupUrl = (group) => `multi-tenant/user-groups/${group.documentId}`;
export const memberUrl = (user, group = user.group) =>
  `${groupUrl(group)}/members/${user.documentId}`;
export const add = (user, group, role) =>
  app.service('member', 'add', { userGroup: group.documentId, user: user.id, role });
export const rolesIn = async (group) =>
  (await app.service('member', 'list', { userGroup: group.documentId })).map(({ role }) => role);
