import { readFile } from 'node:fs/promises';

import { expect, expectAccessible, PASSWORD, signIn, SUPER_ADMIN, test } from './support';

test.use({ actionTimeout: 30_000, navigationTimeout: 60_000 });

const ORGANIZATIONS = '/admin/plugins/multi-tenant';
const MANAGE = '/multi-tenant/manage';
const PIXEL = Buffer.from('R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7', 'base64');

const unique = (prefix) => `${prefix}-${Date.now().toString(36)}`;
const button = (within, name) => within.getByRole('button', { name, exact: true });
const dialog = (page) => page.getByRole('dialog');
const node = (page, name) => page.getByRole('treeitem', { name: `${name}, ` });
const row = (within, text) => within.getByRole('row').filter({ hasText: text });
const openTab = (page, name) => page.getByRole('tab', { name }).click();

async function choose(page, field, option) {
  await page.getByRole('combobox', { name: field }).click();
  await page.getByRole('option', { name: option, exact: true }).click();
}

/** At rest: Strapi's buttons are paler under the pointer, and its dialogs fade in. */
async function expectAccessibleAtRest(page, selector = 'main') {
  await page.mouse.move(0, 0);
  await page.evaluate(() =>
    Promise.allSettled(
      document
        .getAnimations()
        .filter(({ effect }) => effect.getTiming().iterations === 1)
        .map(({ finished }) => finished)
    )
  );
  await expectAccessible(page, selector);
}

const expectAccessibleDialog = (page) => expectAccessibleAtRest(page, '[role="dialog"]');

/** The super admin's HTTP client, for what a test only needs to be there. */
async function staffApi(request) {
  const login = { data: { email: SUPER_ADMIN, password: PASSWORD } };
  const { token } = (await (await request.post('/admin/login', login)).json()).data;
  return async (method, path, data) => {
    const headers = { Authorization: `Bearer ${token}` };
    const response = await request.fetch(path, { method, headers, data });
    await expect(response).toBeOK();
    return (await response.json()).data;
  };
}

/** An organization with the groups Design > Print and Sales under its root. */
async function customer(api) {
  const name = unique('Umbrella');
  const { documentId } = await api('POST', `${MANAGE}/organizations`, { data: { name } });
  const path = `${MANAGE}/organizations/${documentId}`;
  const add = (name, parent) =>
    api('POST', `${path}/groups`, { data: { name, parent: parent.documentId } });
  const [root] = await api('GET', `${path}/groups`);
  await add('Print', await add('Design', root));
  const sales = await add('Sales', root);
  return { name, path, sales, url: `${ORGANIZATIONS}/organizations/${documentId}` };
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

test('the tree is rearranged by dragging and by keyboard', async ({ page, request }) => {
  const api = await staffApi(request);
  const { name, path, url } = await customer(api);
  const parentOf = async (child) => {
    const groups = await api('GET', `${path}/groups`);
    const { parent } = groups.find((group) => group.name === child);
    return groups.find(({ documentId }) => documentId === parent)?.name ?? null;
  };
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  await signIn(page);
  await page.goto(url);

  await node(page, 'Design').dragTo(node(page, 'Print'));
  await node(page, 'Sales').dragTo(node(page, 'Print'));
  await expect(node(page, 'Sales')).toHaveAttribute('aria-level', '4');
  expect([await parentOf('Design'), await parentOf('Sales')]).toEqual([name, 'Print']);

  await page.getByRole('tree').focus();
  await press('End', 'Space', 'ArrowUp', 'Escape', 'Enter');
  await press('End', 'Space', 'Home', 'ArrowDown', 'Enter');
  await expect(node(page, 'Sales')).toHaveAttribute('aria-level', '3');
  expect(await parentOf('Sales')).toBe('Design');

  await node(page, 'Print').hover();
  await page.mouse.down();
  await node(page, 'Sales').hover();
  await page.getByText('Drop here for the top level').hover();
  await page.getByText('Drop here for the top level').hover();
  await page.mouse.up();
  await expect(node(page, 'Print')).toHaveAttribute('aria-level', '1');

  await node(page, 'Sales').click();
  await press('F2');
  await dialog(page).getByLabel('Name').fill('Trade');
  await press('Enter');
  await expect(node(page, 'Trade')).toBeVisible();
  await expect(page.getByRole('tree')).toBeFocused();
  await press('ArrowLeft', 'ArrowLeft');
  await expect(node(page, 'Trade')).toBeHidden();
  await press('ArrowRight', 'ArrowRight', 'Delete');
  await button(dialog(page), 'Confirm').click();
  await expect(page.getByRole('treeitem')).toHaveCount(3);
});

test('a CSV file is previewed before its good rows are invited', async ({ page, request }) => {
  const api = await staffApi(request);
  const { path, url } = await customer(api);
  const csv =
    'New staff\r\n\r\nE-Mail;Group;Role\r\nada@x.test;Print;Manager\r\nbob;Sales\r\ncy@x.test;Legal\r\n';
  await signIn(page);
  await page.goto(url);

  await button(page, 'Invite many').click();
  await expectAccessibleDialog(page);
  const buffer = Buffer.from(`\ufeff${csv}`, 'utf16le');
  await page
    .locator('input[type="file"]')
    .setInputFiles({ name: 'staff.csv', mimeType: 'text/csv', buffer });
  await button(page, 'Preview').click();
  await expect(dialog(page).getByRole('row')).toHaveText([
    /Line/,
    /^5bob.*Not an email address/,
    /^6cy@x.test.*no such group/,
    /^4ada@x.test.*Design \/ Print.*Ready/,
  ]);
  await expectAccessibleDialog(page);
  expect((await api('GET', `${path}/invitations`)).total).toBe(0);

  await button(page, 'Send 1 invitation').click();
  const download = page.waitForEvent('download');
  await button(page, 'Download invitations').click();
  expect(await readFile(await (await download).path(), 'utf8')).toContain(
    `ada@x.test,${new URL(page.url()).origin}${ORGANIZATIONS}/accept?token=`
  );
  await button(page, 'Done').click();
  await openTab(page, 'Invitations');
  await expect(row(page, 'ada@x.test')).toContainText('Manager');
  await expectAccessibleAtRest(page);
  await button(page, 'Revoke the invitation of ada@x.test').click();
  await button(dialog(page), 'Confirm').click();
  await expect(page.getByText('Nobody has an open invitation.')).toBeVisible();
});

test('an organization is deleted only after its slug is typed', async ({ page, request }) => {
  const { name, url } = await customer(await staffApi(request));
  await signIn(page);
  await page.goto(`${url}?tab=settings`);

  await button(page, 'Delete…').click();
  await expect(row(dialog(page), 'Groups')).toHaveText('Groups4');
  await expect(button(page, 'Delete for good')).toBeDisabled();
  await dialog(page).getByRole('textbox').fill(name.toLowerCase());
  await expectAccessibleDialog(page);
  await button(page, 'Delete for good').click();

  await page.getByPlaceholder('Search organizations').fill(name);
  await expect(page.getByText('Nothing matches.')).toBeVisible();
});

test('the platform’s screens work in the dark theme', async ({ page, request, baseURL }) => {
  const api = await staffApi(request);
  const url = `${baseURL}/_health`;
  const webhook = await api('POST', '/admin/webhooks', {
    name: 'CRM',
    url,
    headers: {},
    events: ['entry.publish'],
  });
  await page.emulateMedia({ colorScheme: 'dark' });
  await signIn(page);
  await page.goto(ORGANIZATIONS);
  await page.locator('main').getByRole('link', { name: 'Acme' }).click();
  await node(page, 'Frontend').click();
  await expect(row(page, 'engineering@acme.test')).toContainText('Inherited from Engineering');
  await expectAccessibleAtRest(page);

  await page.goto('/admin/settings/multi-tenant/isolation');
  await expect(row(page, 'api::task.task')).toContainText('Scopedproject.userGroup');
  await expect(row(page, 'api::note.note')).toContainText('Guarded');
  await button(page, 'Run the audit').click();
  await expect(page.getByText(/The audit found no fault|Remedy: /).first()).toBeVisible();
  await page.getByRole('combobox', { name: 'Account' }).fill('engineering@acme');
  await page.getByRole('option', { name: 'engineering@acme.test (App user)' }).click();
  await expect(row(page, 'Backend')).toContainText('ManagerInherited from Engineering');
  await expectAccessibleAtRest(page);

  await page.getByRole('link', { name: 'Webhook events' }).click();
  await page.getByRole('checkbox', { name: 'multi-tenant.member.add' }).check();
  await expectAccessibleAtRest(page);
  await button(page, 'Save').click();
  await expect(button(page, 'Save')).toBeDisabled();
  await page.goto(`/admin/settings/webhooks/${webhook.id}`);
  await page.getByRole('checkbox', { name: 'entry.publish' }).uncheck();
  await button(page, 'Save').click();
  const events = async () => (await api('GET', `/admin/webhooks/${webhook.id}`)).events;
  await expect.poll(events).toEqual(['multi-tenant.member.add']);
  await api('DELETE', `/admin/webhooks/${webhook.id}`);
});

test('the list offers a retry after an error, and a first step when empty', async ({
  page,
  expectedErrors,
}) => {
  expectedErrors.push(/500.*manage\/organizations/);
  const list = (url) => url.pathname === `${MANAGE}/organizations`;
  await signIn(page);
  await page.route(list, (route) =>
    route.fulfill({ status: 500, json: { error: { message: 'The database is away.' } } })
  );
  await page.goto(ORGANIZATIONS);
  await expect(page.getByText('The database is away.')).toBeVisible();

  await page.route(list, (route) =>
    route.fulfill({ json: { data: { items: [], total: 0, pageCount: 0 } } })
  );
  await button(page, 'Try again').click();
  await button(page, 'Create the first organization').click();
  await expect(dialog(page).getByLabel('Name')).toBeFocused();
});
