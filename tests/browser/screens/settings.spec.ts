import { expect, signIn, test } from '../support';
import {
  button,
  customer,
  dialog,
  expectAccessibleAtRest,
  expectAccessibleDialog,
  openTab,
  row,
  shoot,
  staffApi,
  TIMEOUTS,
} from './support';

test.use(TIMEOUTS);

test('site settings are a form, which refuses a wrong colour and keeps unsaved edits', async ({
  page,
  request,
  expectedErrors,
}) => {
  expectedErrors.push(/400/);
  const api = await staffApi(request);
  const { path, url } = await customer(api);
  await signIn(page);
  await page.goto(`${url}?tab=settings`);
  const colour = page.getByRole('textbox', { name: 'Main colour', exact: true });
  await expect(page.getByText('Default: #4945ff')).toBeVisible();

  await colour.fill('bleu foncé');
  await openTab(page, 'Domains');
  await openTab(page, 'Settings');
  await expect(colour).toHaveValue('bleu foncé');
  await button(page, 'Save').click();
  await expect(colour).toHaveAccessibleDescription(/must be a colour/);
  await page.getByLabel('Pick: Main colour').fill('#003366');
  await button(page, 'Save').click();

  await expect(button(page, 'Save')).toBeDisabled();
  await expect
    .poll(async () => (await api('GET', path)).settings)
    .toEqual({ theme: { primary: '#003366' } });
  await expectAccessibleAtRest(page);
  await shoot(page, 'settings');
});

test('two people save different site settings, and both are kept', async ({
  page,
  context,
  request,
}) => {
  const api = await staffApi(request);
  const { path, url } = await customer(api);
  await signIn(page);
  const other = await context.newPage();
  for (const tab of [page, other]) await tab.goto(`${url}?tab=settings`);

  await page.getByRole('textbox', { name: 'Main colour', exact: true }).fill('#003366');
  await button(other, 'Edit as JSON').click();
  await other.locator('textarea').fill('{ "theme": { "background": "#ffffff" } }');
  await button(page, 'Save').click();
  await expect(page.getByText('Saved.').first()).toBeVisible();
  await button(other, 'Save').click();

  await expect
    .poll(async () => (await api('GET', path)).settings)
    .toEqual({ theme: { primary: '#003366', background: '#ffffff' } });
  await expect(other.locator('textarea')).toHaveValue(/#003366/);
});

test('staff set an organization’s entitlements, and see its usage', async ({ page, request }) => {
  const api = await staffApi(request);
  const { path, url } = await customer(api);
  await signIn(page);
  await page.goto(`${url}?tab=settings`);
  await expect(row(page, 'Groups')).toHaveText('Groups4No limit');

  await button(page, 'Edit entitlements').click();
  await dialog(page).getByLabel('Groups').fill('10');
  await dialog(page).getByLabel('Files, in MB').fill('2.5');
  await dialog(page).getByLabel('Features that are on').fill('shop, blog');
  await expectAccessibleDialog(page);
  await shoot(page, 'entitlements');
  await button(dialog(page), 'Save').click();

  await expect(row(page, 'Groups')).toHaveText('Groups410');
  expect((await api('GET', path)).entitlements).toEqual({
    features: { shop: true, blog: true },
    limits: { groups: 10, storage: 2_500_000 },
  });
});
