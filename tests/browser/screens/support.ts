import { expect, expectAccessible, PASSWORD, SUPER_ADMIN } from '../support';

export const TIMEOUTS = { actionTimeout: 30_000, navigationTimeout: 60_000 };

export const ORGANIZATIONS = '/admin/plugins/multi-tenant';
export const MANAGE = '/multi-tenant/manage';

export const unique = (prefix) => `${prefix}-${Date.now().toString(36)}`;
export const button = (within, name) => within.getByRole('button', { name, exact: true });
export const dialog = (page) => page.getByRole('dialog');
export const node = (page, name) => page.getByRole('treeitem', { name: `${name}, ` });
export const row = (within, text) => within.getByRole('row').filter({ hasText: text });
export const openTab = (page, name) => page.getByRole('tab', { name }).click();

/** At rest: Strapi's buttons are paler under the pointer, and its dialogs fade in. */
export async function expectAccessibleAtRest(page, selector = 'main') {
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

export const expectAccessibleDialog = (page) => expectAccessibleAtRest(page, '[role="dialog"]');

/** The super admin's HTTP client, for what a test only needs to be there. */
export async function staffApi(request) {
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
export async function customer(api) {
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

/** With SHOTS set to a folder, saves the screen there in both themes, and at a phone's width. */
export async function shoot(page, name) {
  if (!process.env.SHOTS) return;
  const size = page.viewportSize();
  for (const [suffix, colorScheme, width] of [
    ['dark', 'dark', size.width],
    ['phone', 'light', 390],
    ['light', 'light', size.width],
  ]) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 1400 });
    await page.waitForTimeout(500);
    await page.screenshot({ path: `${process.env.SHOTS}/${name}-${suffix}.png` });
  }
  await page.setViewportSize(size);
}
