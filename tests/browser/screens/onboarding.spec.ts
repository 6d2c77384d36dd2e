import { expect, PASSWORD, signIn, test } from '../support';
import {
  button,
  customer,
  dialog,
  expectAccessibleAtRest,
  expectAccessibleDialog,
  node,
  openTab,
  ORGANIZATIONS,
  row,
  staffApi,
  TIMEOUTS,
  unique,
} from './support';

test.use(TIMEOUTS);

const PIXEL = Buffer.from('R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7', 'base64');

async function choose(page, field, option) {
  await page.getByRole('combobox', { name: field }).click();
  await page.getByRole('option', { name: option, exact: true }).click();
}

async function strapiRole(api, actions) {
  const role = await api('POST', '/admin/roles', { name: unique('Role'), description: 'Test' });
  const projects = {
    action: 'plugin::content-manager.explorer.read',
    subject: 'api::project.project',
    properties: { fields: ['name'] },
  };
  const own = actions.map((action) => ({ action: `plugin::multi-tenant.${action}` }));
  await api('PUT', `/admin/roles/${role.id}/permissions`, { permissions: [projects, ...own] });
  return role;
}

async function signOut(page) {
  await page.evaluate(() => [localStorage, sessionStorage].forEach((storage) => storage.clear()));
  await page.goto('about:blank');
  await page.context().clearCookies();
}

test('a super admin sets up a customer, whose editor then signs in', async ({ page, request }) => {
  test.slow();
  const role = await strapiRole(await staffApi(request), [
    'organizations.read',
    'organizations.manage',
  ]);
  const name = unique('Initech');
  const email = `${name.toLowerCase()}@example.test`;
  await signIn(page);
  await page.getByRole('link', { name: 'Organizations' }).first().click();
  // The homepage has rows too, and stays on screen while this page loads.
  await expect(page.getByRole('heading', { name: 'Organizations', level: 1 })).toBeVisible();
  await expect(row(page, 'Globex')).toBeVisible();
  await expectAccessibleAtRest(page);

  await button(page, 'Create an organization').click();
  await dialog(page).getByLabel('Name').fill(name);
  await dialog(page).getByLabel('Email').fill(email);
  await choose(page, 'Create the account with the Strapi role', role.name);
  await expectAccessibleDialog(page);
  await button(dialog(page), 'Create').click();
  const registration = await page.getByLabel('Registration link').inputValue();
  await button(page, 'Done').click();
  await expect(row(page, email).getByRole('combobox')).toHaveText('Owner');

  await button(page, 'New group').click();
  await dialog(page).getByLabel('Name').fill('Support');
  await page.keyboard.press('Enter');
  await expect(node(page, 'Support')).toHaveAttribute('aria-level', '2');
  await expect(page.getByRole('heading', { name: 'Members of Support' })).toBeVisible();
  await expect(row(page, email)).toContainText(`Inherited from ${name}`);
  await button(page, 'Add member').click();
  await dialog(page).getByLabel('Email').fill('backend@acme.test');
  await choose(page, /^Account/, 'App user');
  await button(dialog(page), 'Add member').click();
  await choose(page, 'Role of backend@acme.test', 'Viewer');
  await expect(row(page, 'backend@acme.test').getByRole('combobox')).toHaveText('Viewer');
  await expectAccessibleAtRest(page);
  await button(page, 'Remove backend@acme.test').click();
  await button(dialog(page), 'Confirm').click();
  await expect(row(page, 'backend@acme.test')).toBeHidden();

  await openTab(page, 'Domains');
  await button(page, 'Add a domain').click();
  await dialog(page).getByLabel('Domain name').fill(`${name}.test`);
  await button(dialog(page), 'Save').click();
  await expect(page.getByLabel('Record value')).not.toBeEmpty();
  await expectAccessibleAtRest(page);

  await openTab(page, 'API tokens');
  await button(page, 'Bind a token').click();
  await page.getByRole('combobox', { name: 'Token' }).click();
  await page.getByRole('option').first().click();
  await page.getByRole('combobox', { name: 'Group' }).fill('supp');
  await page.getByRole('option', { name: `${name} / Support` }).click();
  await expectAccessibleDialog(page);
  await button(dialog(page), 'Save').click();
  await row(page, `${name} / Support`).getByRole('button').click();
  await button(dialog(page), 'Confirm').click();
  await expect(page.getByText('No API token is bound here.')).toBeVisible();

  await openTab(page, 'Settings');
  await button(page, 'Edit as JSON').click();
  await page.getByLabel('Site settings').fill('{ "title": ');
  await button(page, 'Save').click();
  await expect(page.getByRole('alert').filter({ hasText: 'not valid JSON' })).toBeVisible();
  await page.getByLabel('Site settings').fill('{ "title": "Hello" }');
  await button(page, 'Save').click();
  await expect(page.getByLabel('Site settings')).toHaveValue('{\n  "title": "Hello"\n}');
  await page
    .locator('input[type="file"]')
    .setInputFiles({ name: 'logo.gif', mimeType: 'image/gif', buffer: PIXEL });
  await expect(button(page, 'Remove the logo')).toBeVisible();
  await expect(page.locator('main').getByRole('link', { name: 'View site' })).toHaveAttribute(
    'href',
    new RegExp(name, 'i')
  );
  await expectAccessibleAtRest(page);

  await signOut(page);
  await page.goto(registration);
  await expect(page.getByLabel('Email')).toHaveValue(email);
  await page.locator('input[name="password"]').fill(PASSWORD);
  await page.locator('input[name="confirmPassword"]').fill(PASSWORD);
  await page.locator('button[type="submit"]').click();
  await page.waitForURL((url) => !url.pathname.includes('/auth/'));
  await page.goto(ORGANIZATIONS);
  await expect(page.locator('main').getByRole('row')).toHaveText([/Name/, new RegExp(name)]);
  await expect(button(page, 'Create an organization')).toBeHidden();
  await page.locator('main').getByRole('link', { name }).click();
  await expect(button(page, 'Invite')).toBeVisible();
  await page.goto('/admin/content-manager/collection-types/api::project.project');
  await expect(page.getByText('No content found')).toBeVisible();
});

test('an admin account signs in through an invitation’s link and joins', async ({
  page,
  request,
}) => {
  const api = await staffApi(request);
  const { name, path, sales } = await customer(api);
  const email = `${unique('editor')}@example.test`;
  const roles = [(await strapiRole(api, [])).id];
  const { registrationToken } = await api('POST', '/admin/users', {
    email,
    firstname: 'Ed',
    roles,
  });
  const userInfo = { firstname: 'Ed', password: PASSWORD };
  await api('POST', '/admin/register', { registrationToken, userInfo });
  const invitees = [{ email, kind: 'adminUser', userGroup: sales.documentId }];
  const { undelivered } = await api('POST', `${path}/invitations`, { data: { invitees } });
  const link = new URL(undelivered.trim().split(',')[1]);

  await page.goto(link.pathname + link.search);
  await page.getByLabel('Email').fill(email);
  await page.locator('input[name="password"]').fill(PASSWORD);
  await button(page, 'Login').click();
  await button(page, 'Accept the invitation').click();

  await expect(page.getByText(`You have joined ${name}, in the group Sales`)).toBeVisible();
  await expectAccessibleAtRest(page);
  await page.getByRole('link', { name: 'Continue to the admin panel' }).click();
  await expect(page).toHaveURL(/\/admin\/?$/);
  const { items } = await api('GET', `${path}/groups/${sales.documentId}/members`);
  expect(items).toMatchObject([{ email, role: 'member' }]);
});
