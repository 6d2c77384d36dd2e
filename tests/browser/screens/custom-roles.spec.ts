import { createAdmin, expect, expectStrapisErrors, listOf, staffClient } from '../editor-support';
import { signIn, test } from '../support';
import {
  button,
  choose,
  customer,
  dialog,
  expectAccessibleDialog,
  node,
  openTab,
  row,
  shoot,
  staffApi,
  TIMEOUTS,
  unique,
} from './support';

const POST = 'api::post.post';

test.use(TIMEOUTS);
test.beforeEach(expectStrapisErrors);

/** An admin account whose Strapi role may do everything with posts and categories, and `more`. */
async function newEditor(staff, ...more) {
  const name = unique('Writers');
  const { id } = (await staff('POST', '/admin/roles', { data: { name, description: name } })).data;
  const permissions = [POST, 'api::category.category'].flatMap((subject) =>
    ['read', 'create', 'update', 'publish', 'delete'].map((action) => ({
      action: `plugin::content-manager.explorer.${action}`,
      subject,
      properties: {
        ...(!['publish', 'delete'].includes(action) && {
          fields: [subject === POST ? 'title' : 'name'],
        }),
        ...(subject === POST && { locales: ['en', 'fr'] }),
      },
    }))
  );
  permissions.push(
    ...more.map((name) => ({ action: `plugin::multi-tenant.organizations.${name}` }))
  );
  await staff('PUT', `/admin/roles/${id}/permissions`, { data: { permissions } });
  return createAdmin(staff, `${unique('author')}@example.test`, name);
}

test('a role is defined and assigned, and its holder is offered only what it allows', async ({
  page,
  request,
  playwright,
  baseURL,
}) => {
  const [api, staff] = [await staffApi(request), await staffClient(playwright, baseURL)];
  const { path, url, sales } = await customer(api);
  const { email } = await newEditor(staff);
  await api('POST', `${path}/groups/${sales.documentId}/members`, {
    data: { email, kind: 'adminUser' },
  });
  await signIn(page);
  await page.goto(`${url}?tab=roles`);

  await button(page, 'Create a role').click();
  await dialog(page).getByRole('textbox', { name: 'Name' }).fill('Blog author');
  for (const name of ['Create', 'Update'])
    await dialog(page).getByRole('checkbox', { name }).check();
  await choose(page, 'Content', 'Post');
  await page.keyboard.press('Escape');
  await expectAccessibleDialog(page);
  await shoot(page, 'role-form');
  await button(dialog(page), 'Save').click();
  await expect(row(page, 'Blog author')).toContainText('Post: Read, Create, Update');
  await shoot(page, 'roles');

  const shownRole = page.getByRole('combobox', { name: `Role of ${email}` });
  await openTab(page, 'People');
  await choose(page, `Role of ${email}`, 'Blog author');
  await expect(shownRole).toHaveText('Blog author');
  await shoot(page, 'role-in-people');
  await openTab(page, 'Groups');
  await node(page, 'Sales').click();
  await expect(shownRole).toHaveText('Blog author');

  await page.context().clearCookies();
  await page.evaluate(() => localStorage.clear());
  await signIn(page, email);
  await page.goto(`${listOf('post')}/create`);
  await page.getByRole('textbox', { name: 'title' }).fill('First');
  await button(page, 'Save').click();
  await expect(page.getByRole('heading', { level: 1, name: 'First' })).toBeVisible();
  await page.getByRole('textbox', { name: 'title' }).fill('Second');
  await button(page, 'Save').click();
  await expect(page.getByRole('heading', { level: 1, name: 'Second' })).toBeVisible();
  await expect(button(page, 'Save')).toBeVisible();
  await expect(button(page, 'Publish')).toHaveCount(0);
  await expect(page.getByRole('link', { name: 'Post', exact: true })).toBeVisible();
  await expect(page.getByRole('link', { name: 'Category' })).toHaveCount(0);
  if (process.env.SHOTS) await page.screenshot({ path: `${process.env.SHOTS}/role-holder.png` });
});

test('a translator reads the original, and saves only the translation', async ({
  page,
  request,
  playwright,
  baseURL,
}) => {
  const [api, staff] = [await staffApi(request), await staffClient(playwright, baseURL)];
  const { path, sales } = await customer(api);
  const { email } = await newEditor(staff);
  const permissions = [{ actions: ['read'] }, { actions: ['create', 'update'], locales: ['fr'] }];
  const { documentId: customRole } = await api('POST', `${path}/roles`, {
    data: { name: 'Translator', permissions },
  });
  await api('POST', `${path}/groups/${sales.documentId}/members`, {
    data: { email, kind: 'adminUser', customRole },
  });
  const { data: post } = await staff('POST', `/content-manager/collection-types/${POST}`, {
    headers: { 'X-Tenant-Group': sales.documentId },
    data: { title: 'Hello' },
  });
  const title = page.getByRole('textbox', { name: 'title' });
  await signIn(page, email);

  await page.goto(`${listOf('post')}/${post.documentId}?plugins[i18n][locale]=en`);
  await expect(title).toHaveValue('Hello');
  await expect(title).toBeDisabled();
  await page.getByRole('combobox', { name: 'Locales' }).click();
  await page.getByRole('option', { name: 'French' }).click();
  await title.fill('Bonjour');
  await button(page, 'Save').click();

  await expect(page.getByText('Saved document')).toBeVisible();
  if (process.env.SHOTS) await page.screenshot({ path: `${process.env.SHOTS}/translator.png` });
});

test('a role that is made from owner is offered the people, and nothing else to manage', async ({
  page,
  request,
  playwright,
  baseURL,
}) => {
  const [api, staff] = [await staffApi(request), await staffClient(playwright, baseURL)];
  const { path, url, sales } = await customer(api);
  const [lead, member] = [await newEditor(staff, 'read', 'manage'), await newEditor(staff)];
  const { documentId: customRole } = await api('POST', `${path}/roles`, {
    data: {
      name: 'Blog lead',
      role: 'owner',
      permissions: [{ actions: ['update'], types: [POST] }],
    },
  });
  for (const data of [{ email: lead.email, customRole }, { email: member.email }])
    await api('POST', `${path}/groups/${sales.documentId}/members`, {
      data: { ...data, kind: 'adminUser' },
    });
  await signIn(page, lead.email);

  await page.goto(`${url}?tab=people`);

  await expect(page.getByRole('tab')).toHaveText([
    /^Groups/,
    'People',
    'Invitations',
    'Roles',
    'Settings',
  ]);
  await expect(button(page, 'Invite many')).toBeVisible();
  await expect(row(page, lead.email).getByRole('combobox')).toHaveText('Blog lead');
  await expect(row(page, member.email).getByRole('combobox')).toHaveCount(0);
  await shoot(page, 'role-from-owner');
  await openTab(page, 'Roles');
  await expect(row(page, 'Blog lead')).toBeVisible();
  await expect(button(page, 'Create a role')).toHaveCount(0);
});
