import {
  BAR,
  expect,
  expectStrapisErrors,
  listOf,
  openEntry,
  ownerPanel,
  row,
  switcher,
} from '../editor-support';
import { expectAccessible, signIn, test } from '../support';
import { EDITOR, prepareAcme, STAFF } from './acme';

async function switchTo(page, name) {
  await switcher(page).click();
  await page.getByRole('dialog').getByRole('button', { name }).click();
  await expect(switcher(page)).toHaveAccessibleName(`Organization: ${name}`);
}

test.beforeEach(expectStrapisErrors);
test.beforeAll(prepareAcme);

test('each tab has its own organization', async ({ page, context }) => {
  await signIn(page, STAFF);
  await page.goto(listOf('project'));
  await expect(row(page, 'New headquarters')).toContainText('Globex › Globex');
  await switchTo(page, 'Acme');
  await expect(row(page, 'Hiring')).toBeVisible();
  await expect(row(page, 'New headquarters')).toHaveCount(0);

  const other = await context.newPage();
  await other.goto(listOf('project'));
  await switcher(other).click();
  await other.getByRole('searchbox', { name: 'Search organizations' }).fill('glob');
  await expect(other.getByRole('dialog').getByRole('listitem')).toHaveCount(1);
  await other.keyboard.press('ArrowDown');
  await other.keyboard.press('Enter');
  await expect(row(other, 'New headquarters')).toBeVisible();
  await expect(row(other, 'Hiring')).toHaveCount(0);

  await page.reload();
  await expect(switcher(page)).toHaveAccessibleName('Organization: Acme');
  await expect(row(page, 'Hiring')).toBeVisible();
});

test('switching with an entry open leaves the entry where it is', async ({ page }) => {
  await signIn(page, STAFF);
  await switchTo(page, 'Acme');
  await openEntry(page, 'project', 'Annual report');
  await page.getByRole('textbox', { name: 'name' }).fill('Annual report, revised');

  const asked = page.waitForEvent('dialog').then((dialog) => dialog.dismiss());
  await switcher(page).click();
  await page.getByRole('dialog').getByRole('button', { name: 'Globex' }).click();
  await asked;
  await page.getByRole('button', { name: 'Save' }).click();
  await expect(page.getByRole('button', { name: 'Move to another group' })).toBeEnabled();

  await switchTo(page, 'Globex');
  await expect(row(page, 'New headquarters')).toBeVisible();
  await switchTo(page, 'All organizations');
  await expect(row(page, 'Annual report, revised')).toContainText('Acme › Acme');
});

test('a tab recovers from an organization that is not the editor’s', async ({ page }) => {
  await signIn(page, STAFF);
  await switchTo(page, 'Globex');
  await page.context().clearCookies();
  await signIn(page, EDITOR);

  await expect(page.getByText('is not available to you now')).toBeVisible();
  await expect(switcher(page)).toHaveAccessibleName('Organization: Acme');
  await page.goto(listOf('project'));
  await expect(row(page, 'Hiring')).toBeVisible();
});

for (const colorScheme of ['light', 'dark']) {
  test(`the editor’s controls are accessible in the ${colorScheme} theme`, async ({ page }) => {
    const settled = () =>
      page.evaluate(() => Promise.all(document.getAnimations().map(({ finished }) => finished)));
    await page.emulateMedia({ colorScheme });
    await signIn(page, EDITOR);
    await openEntry(page, 'project', 'Dark theme');
    await expect(ownerPanel(page)).toContainText('Frontend');
    await expectAccessible(page, BAR);
    await page.screenshot({ path: test.info().outputPath('editor.png') });
    await expectAccessible(page, '[data-tenancy-owner]');

    for (const opener of [/^Organization: /, /^New entries go to/, /^Move to another group/]) {
      await page.getByRole('button', { name: opener }).click();
      await expect(page.getByRole('dialog').getByRole('listitem').first()).toBeVisible();
      await settled();
      await expectAccessible(page, '[role=dialog]');
      await page.keyboard.press('Escape');
      await expect(page.getByRole('dialog')).toHaveCount(0);
    }
  });
}
