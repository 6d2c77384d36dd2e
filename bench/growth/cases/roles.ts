import { uniqueName } from '../../../tests/support/fixtures';
import { given, idOf, ONE, organization, OWN } from './support';

const permissions = [{ actions: ['read', 'update'] }];
const values = () => ({ name: uniqueName('Role'), permissions });
const newRole = (w) => idOf(w.app.service('role', 'create', { organization, ...values() }));

const routes = (path) => ({
  [`GET ${path}`]: [ONE],
  [`POST ${path}`]: [ONE, () => ({ data: values() })],
  [`PUT ${path}/:id`]: [ONE, async (w) => ({ id: await newRole(w), data: values() })],
  [`DELETE ${path}/:id`]: [ONE, async (w) => ({ id: await newRole(w) })],
});

export const roles = {
  ...routes('/api/roles'),
  ...routes(`${OWN}/roles`),
  [`GET ${OWN}/roles/choices`]: [ONE],
  'role.list': [ONE, given({ organization })],
  'role.create': [ONE, () => given({ organization, ...values() })],
  'role.update': [ONE, async (w) => given({ customRole: await newRole(w), permissions })],
  'role.remove': [ONE, async (w) => given({ customRole: await newRole(w) })],
};
