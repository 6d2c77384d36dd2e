import { uniqueName } from '../support/fixtures';
import { useInbox } from '../support/inbox';
import { guardedTypes, text, userGroup } from '../support/schemas';
import { at, DELETE, INSPECT, MANAGE, READ, TOKENS } from '../support/screens';
import { useSharedApp } from '../support/shared-app';
import { useDns } from '../support/sites';

export const app = useSharedApp({
  types: {
    ...guardedTypes,
    project: { tenancy: { scoped: true }, attributes: { name: text, userGroup } },
    article: {
      tenancy: { scoped: true },
      draftAndPublish: true,
      localized: true,
      attributes: { name: text, userGroup },
    },
    tariff: { tenancy: null, attributes: { name: text } },
  },
  config: { invitations: { mailAdmins: true } },
});

export const dns = useDns(app);
export const inbox = useInbox(app);

export const EVERY_ACTION = [
  READ,
  MANAGE,
  TOKENS,
  DELETE,
  INSPECT,
  'admin::webhooks.update',
  'admin::api-tokens.read',
  'admin::api-tokens.update',
];

export let acme, globex, groups, users, staff, owner, manager, viewer, rival, editor;

beforeAll(async () => {
  ({ organization: acme, globex, ...users } = await app.acme());
  groups = Object.fromEntries(Object.entries(users).map(([name, { group }]) => [name, group]));
  const tenant = (group, role) => app.admin({ group, role, actions: EVERY_ACTION });
  staff = await app.admin({ actions: 'super' });
  owner = await tenant(groups.head, 'owner');
  manager = await tenant(groups.frontend, 'manager');
  viewer = await tenant(groups.head, 'viewer');
  rival = await tenant(groups.rival, 'owner');
  editor = await app.admin({ group: groups.head, role: 'owner' });
});

export const group = (name, path = '') => at(acme, `groups/${groups[name].documentId}${path}`);
export const newAddress = () => `${uniqueName('new')}@example.test`;
