import {
  expect,
  expectStrapisErrors,
  listOf,
  openEntry,
  ownerPanel,
  row,
  switcher,
} from '../editor-support';
import { PANEL_HAS } from '../features';
import { signIn, test } from '../support';
import { EDITOR, groups, prepareAcme, staff } from './acme';

test.beforeEach(expectStrapisErrors);
test.beforeAll(prepareAcme);

test('a library’s entry is read-only to an editor, who makes a copy of it', async ({
  page,
}, testInfo) => {
  await signIn(page, EDITOR);
  await openEntry(page, 'category', 'Products');
  await expect(ownerPanel(page)).toContainText('This entry is from the library.');
  await expect(page.getByRole('button', { name: 'Publish' })).toHaveCount(0);
  await page.screenshot({ path: testInfo.outputPath('borrowed.png') });

  await page.getByText('Make my own copy').click();
  await expect(page).toHaveURL(/clone/);
  await page.getByRole('textbox', { name: 'name' }).fill('Reactors');
  await page.getByRole('button', { name: 'Save' }).click();
  await expect(page).not.toHaveURL(/clone/);
  await page.goto(listOf('category'));
  await expect(row(page, 'Reactors').first()).toContainText('Engineering');
  await expect(row(page, 'Products')).toContainText('Library (read-only)');
  await page.screenshot({ path: testInfo.outputPath('borrowed-list.png') });
});

test('an editor works on their own entries and sees no others', async ({ page }) => {
  await signIn(page, EDITOR);
  await expect(switcher(page)).toHaveAccessibleName('Organization: Acme');
  await switcher(page).click();
  await expect(page.getByRole('dialog').getByRole('listitem')).toHaveText([/Acme/]);

  await page.goto(listOf('project'));
  await expect(row(page, 'Dark theme')).toContainText('Frontend');
  await expect(page.getByText(/New headquarters|Annual report/)).toHaveCount(0);

  await page.getByRole('link', { name: 'Create new entry' }).first().click();
  await page.getByRole('textbox', { name: 'name' }).fill('Style guide');
  await page.getByRole('button', { name: 'New entries go to: Engineering' }).click();
  await page
    .getByRole('dialog')
    .getByRole('button', { name: /^Backend/ })
    .click();
  await expect(ownerPanel(page)).toContainText('Backend');
  await page.getByRole('button', { name: 'Save' }).click();
  await expect(page.getByRole('button', { name: 'Move to another group' })).toBeEnabled();
  await expect(ownerPanel(page)).toContainText('Backend');

  await page.goto(listOf('task'));
  await expect(row(page, 'Plan: Hiring')).toContainText('Engineering');
  if (!PANEL_HAS.addedFilters) return;
  await page.getByRole('button', { name: 'Filters' }).click();
  await page.getByRole('combobox', { name: 'Select field' }).click();
  await page.getByRole('option', { name: 'Owner: group' }).click();
  await page.getByRole('textbox', { name: 'Owner: group' }).fill('Frontend');
  await page.getByRole('button', { name: 'Add filter' }).click();
  await expect(row(page, 'Plan:')).toHaveText([/Plan: Dark theme/]);
  await page.goto(`${listOf('task')}?switchOrganization=acme`);
  await expect(row(page, 'Plan: Hiring')).toBeVisible();
  expect(await page.getByText('is not available to you now').count()).toBe(0);
});

test('an editor moves an entry on purpose', async ({ page }) => {
  await signIn(page, EDITOR);
  await openEntry(page, 'project', 'Queue upgrade');
  await expect(ownerPanel(page)).toContainText('Backend');
  await expect(page.getByRole('combobox', { name: 'userGroup' })).toHaveCount(0);

  await page.getByRole('button', { name: 'Move to another group' }).click();
  const dialog = page.getByRole('dialog');
  await expect(dialog.getByRole('listitem')).toHaveText([/^Backend/, /^Engineering/, /^Frontend/]);
  await dialog.getByRole('button', { name: /^Engineering/ }).click();
  await dialog.getByRole('button', { name: 'Move to Engineering' }).click();
  await expect(ownerPanel(page)).toContainText('Engineering');

  await openEntry(page, 'task', 'Plan: Queue upgrade');
  await expect(ownerPanel(page)).toContainText('Engineering');
});

test('an editor sees which field a refusal is about, and moves several entries', async ({
  page,
  expectedErrors,
}) => {
  expectedErrors.push(/400.*api::task/);
  await signIn(page, EDITOR);
  await page.goto(`${listOf('task')}/create`);
  await page.getByRole('textbox', { name: 'title' }).fill('Homeless');
  await page.getByRole('button', { name: 'Save' }).click();
  await expect(page.getByRole('combobox', { name: 'project' })).toHaveAccessibleDescription(
    /An entry of Task needs a "project".*Choose one/
  );
  await page.screenshot({ path: test.info().outputPath('refusal.png') });

  const projects = ['Bulk one', 'Bulk two'].map((name) => `${name} ${test.info().retry}`);
  for (const name of projects)
    await staff('POST', '/content-manager/collection-types/api::project.project', {
      headers: { 'X-Tenant-ID': 'acme', 'X-Tenant-Group': groups.Frontend },
      data: { name },
    });
  page.once('dialog', (dialog) => dialog.accept());
  await page.goto(listOf('project'));
  for (const name of projects) await row(page, name).getByRole('checkbox').click();
  await page.getByRole('button', { name: 'Move', exact: true }).click();
  await page
    .getByRole('dialog', { name: 'Move 2 entries' })
    .getByRole('button', { name: /^Backend/ })
    .click();
  await page.screenshot({ path: test.info().outputPath('bulk-move.png') });
  await page.getByRole('button', { name: 'Move to Backend' }).click();
  for (const name of projects) await expect(row(page, name)).toContainText('Backend');
});
