import { uniqueName } from '../support/fixtures';
import { useInbox } from '../support/inbox';
import { scoped } from '../support/schemas';
import { useSharedApp } from '../support/shared-app';

export const INVITATIONS = 'multi-tenant/invitations';
export const ORGANIZATIONS = 'multi-tenant/organizations';

export const app = useSharedApp({
  ...scoped,
  config: {
    selfService: true,
    invitations: { link: 'http://{slug}.localhost/join?token={token}' },
    limits: {
      members: ({ settings }) => settings?.seats,
      groups: ({ settings }) => settings?.groups,
      invitations: ({ settings }) => settings?.invitations,
      organizationsPerUser: 2,
    },
    async seedOrganization({ organization }) {
      await globalThis.strapi
        .documents('api::page.page')
        .create({ data: { name: 'Welcome' }, status: 'published' });
      if (organization.name.startsWith('Doomed')) throw new Error('The seed failed');
    },
  },
});

export const inbox = useInbox(app);

export const newEmail = () => `${uniqueName('guest')}@example.test`;
export const invite = (who, email, data = {}) =>
  who.post(INVITATIONS, { email, userGroup: who.group.documentId, ...data });
export const accept = (who, { token }) => who.post(`${INVITATIONS}/accept`, { token });

export async function withManager() {
  const tenants = await app.acme();
  return {
    ...tenants,
    manager: await app.user(tenants.engineering.group, 'manager'),
    guest: await app.user(),
  };
}

export async function signUp(data = {}) {
  const user = await app.user();
  const organization = await user.create(ORGANIZATIONS, { name: uniqueName('Start-up'), ...data });
  return Object.assign(user, { organization, group: organization.userGroups[0] });
}
