import { expect, signIn, test } from '../support';
import {
  button,
  customer,
  dialog,
  expectAccessibleDialog,
  MANAGE,
  ORGANIZATIONS,
  row,
  staffApi,
  TIMEOUTS,
} from './support';

test.use(TIMEOUTS);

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
