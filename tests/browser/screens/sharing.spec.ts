import { expect, signIn, test } from '../support';
import {
  button,
  choose,
  customer,
  dialog,
  expectAccessibleAtRest,
  ORGANIZATIONS,
  row,
  shoot,
  staffApi,
  TIMEOUTS,
  unique,
} from './support';

test.use(TIMEOUTS);

test('staff see who uses a library, and cannot withdraw it meanwhile', async ({
  page,
  expectedErrors,
}) => {
  expectedErrors.push(/409/);
  await signIn(page);
  await page.goto(ORGANIZATIONS);
  await page.locator('main').getByRole('link', { name: 'Library', exact: true }).click();
  await page.getByRole('tab', { name: 'Settings' }).click();
  await page.getByRole('checkbox', { name: 'As a library' }).click();
  await expect(page.getByText(/Other organizations use this/)).toBeVisible();
  await expect(page.getByRole('checkbox', { name: 'As a library' })).toBeChecked();

  await button(page, 'Used by 2 organizations').click();
  await expect(row(page.locator('[role$=dialog]'), 'Acme')).toContainText('2');
  await shoot(page, 'library-uses');
});

test('an organization starts from a template, with its languages', async ({ page, request }) => {
  const api = await staffApi(request);
  const { name, path, url } = await customer(api);
  await signIn(page);
  await page.goto(`${url}?tab=settings`);
  await page.getByRole('combobox', { name: 'Languages' }).click();
  await page.getByRole('option', { name: 'French (fr)' }).click();
  await page.keyboard.press('Escape');
  await button(page, 'Save').click();
  await expect.poll(async () => (await api('GET', path)).locales).toEqual(['fr']);
  await page.getByRole('checkbox', { name: 'As a template' }).click();
  await expect(page.getByRole('checkbox', { name: 'As a template' })).toBeChecked();
  await expectAccessibleAtRest(page);
  await shoot(page, 'sharing');

  await page.goto(ORGANIZATIONS);
  await button(page, 'Create an organization').click();
  await dialog(page).getByRole('textbox', { name: 'Name' }).fill(unique('Copy'));
  await choose(page, 'Start from', name);
  await shoot(page, 'template');
  await button(dialog(page), 'Create').click();
  await expect(page.getByRole('treeitem', { name: 'Print, ' })).toBeVisible();
});
