import { picture } from '../../support/uploads';
import { createAdmin, expect, GROUPS, staffClient } from '../editor-support';
import { MANAGE, unique } from '../screens/support';

export const CONTENT = '/content-manager/collection-types';
const POST = 'api::post.post';

export let staff;

/** For `beforeAll`. It runs once in a worker. */
export async function prepareCustomers({ playwright, baseURL }) {
  if (staff) return;
  staff = await staffClient(playwright, baseURL);
  // Strapi's Editor role starts without any locale, and so cannot delete or publish a post.
  const role = (await staff('GET', '/admin/roles')).data.find(({ name }) => name === 'Editor');
  const path = `/admin/roles/${role.id}/permissions`;
  const permissions = (await staff('GET', path)).data.map(
    ({ action, subject, conditions, properties }) => ({
      action,
      subject,
      conditions,
      properties: subject === POST ? { ...properties, locales: ['en'] } : properties,
    })
  );
  for (const name of ['delete', 'publish']) {
    const action = `plugin::content-manager.explorer.${name}`;
    if (!permissions.some((held) => held.action === action && held.subject === POST))
      permissions.push({ action, subject: POST, conditions: [], properties: { locales: ['en'] } });
  }
  await staff('PUT', path, { data: { permissions } });
}

/** An organization with the groups Design > Web and Web under its root. */
export async function customer() {
  const name = unique('Hooli');
  const created = await staff('POST', `${MANAGE}/organizations`, { data: { data: { name } } });
  const { documentId } = created.data;
  const path = `${MANAGE}/organizations/${documentId}`;
  const [root] = (await staff('GET', `${path}/groups`)).data;
  const group = async (name, { documentId: parent }) =>
    (await staff('POST', `${path}/groups`, { data: { data: { name, parent } } })).data;
  const web = await group('Web', await group('Design', root));
  await group('Web', root);
  const into = (group) => ({ 'X-Tenant-ID': documentId, 'X-Tenant-Group': group.documentId });
  const member = (group, { id }) => `${path}/groups/${group.documentId}/members/adminUser/${id}`;
  return {
    name,
    documentId,
    root,
    web,
    into,
    limit: (limits) =>
      staff('PUT', `${CONTENT}/plugin::multi-tenant.organization/${documentId}`, {
        data: { entitlements: { limits } },
      }),
    add: async (type, group, data) =>
      (await staff('POST', `${CONTENT}/api::${type}.${type}`, { headers: into(group), data })).data,
    async upload(group, name) {
      const multipart = { files: { name, mimeType: 'image/png', buffer: await picture() } };
      return (await staff('POST', '/upload', { headers: into(group), multipart }))[0];
    },
    folder: async (group, name) =>
      (
        await staff('POST', '/upload/folders', {
          headers: into(group),
          data: { name, parent: null },
        })
      ).data,
    async join(group, account, role) {
      await staff('PUT', `${GROUPS}/${group.documentId}`, {
        data: { adminUsers: { connect: [account.documentId] } },
      });
      await staff('PUT', member(group, account), { data: { data: { role } } });
    },
    remove: (group, account) => staff('DELETE', member(group, account)),
  };
}

export const newEditor = () =>
  createAdmin(staff, `${unique('editor').toLowerCase()}@hooli.test`, 'Editor');

export async function expectMenu(page, opener, items) {
  await opener.click();
  // Only a newer Strapi has this item.
  await expect(page.getByRole('menuitem').filter({ hasNotText: 'Copy document ID' })).toHaveText(
    items
  );
  await page.keyboard.press('Escape');
}
