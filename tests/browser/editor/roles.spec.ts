import {
  BAR,
  expect,
  expectStrapisErrors,
  listOf,
  openEntry,
  ownerPanel,
  row,
} from '../editor-support';
import { PANEL_HAS } from '../features';
import { button, shoot, TIMEOUTS } from '../screens/support';
import { signIn, test } from '../support';
import { CONTENT, customer, expectMenu, newEditor, prepareCustomers, staff } from './customers';

test.use(TIMEOUTS);
test.beforeEach(expectStrapisErrors);
test.beforeAll(prepareCustomers);

test('a viewer of the root who is a member of a team can change only the team’s', async ({
  page,
}) => {
  const [hooli, editor] = [await customer(), await newEditor()];
  await hooli.join(hooli.root, editor, 'viewer');
  await hooli.join(hooli.web, editor, 'member');
  await hooli.add('post', hooli.root, { title: 'Charter' });
  await hooli.add('post', hooli.web, { title: 'Relaunch' });
  await hooli.upload(hooli.root, 'seal.png');
  await hooli.upload(hooli.web, 'banner.png');
  await hooli.folder(hooli.root, 'Board');
  await signIn(page, editor.email);

  await openEntry(page, 'post', 'Charter');
  await expect(ownerPanel(page)).toContainText('You can read this entry, but not change it.');
  await expect(page.getByRole('textbox', { name: 'title' })).toBeDisabled();
  await expect(page.getByRole('button', { name: /^(Save|Publish|Move to)/ })).toHaveCount(0);
  await shoot(page, 'read-only');

  await page.getByRole('link', { name: 'Post', exact: true }).click();
  await expect(row(page, 'Relaunch')).toContainText(`${hooli.name} › Design › Web`);
  await expectMenu(page, button(row(page, 'Charter'), 'Row actions'), [/Edit/, /Open/]);
  const bulk = page.getByRole('button', { name: /^(Publish|Delete|Move)$/ });
  await row(page, 'Relaunch').getByRole('checkbox').click();
  await expect(bulk).toHaveCount(3);
  await row(page, 'Charter').getByRole('checkbox').click();
  // Strapi redraws these in an idle callback, which a headless browser may put off until a frame.
  await expect
    .poll(() => page.evaluate(() => new Promise(requestAnimationFrame)).then(() => bulk.count()), {
      timeout: 15_000,
    })
    .toBe(0);
  await row(page, 'Relaunch').getByText('Relaunch').first().click();
  await expect(page.getByRole('textbox', { name: 'title' })).toBeEnabled();
  await expectMenu(page, button(page, 'More actions'), [/^Delete/, /^Delete/]);
  await shoot(page, 'path');
  if (!PANEL_HAS.newLibrary) return;

  await page.goto('/admin/plugins/upload');
  const menuOf = (name) =>
    button(page.getByRole('listitem').filter({ hasText: name }), 'More actions');
  await expectMenu(page, menuOf('Board'), ['Copy link to folder']);
  await expectMenu(page, menuOf('seal.png'), [/Copy/, /Download/]);
  await expectMenu(page, menuOf('banner.png'), [/Replace/, /Copy/, /Download/, /Move/, /Delete/]);
  await expect(page.getByRole('checkbox', { name: /^Select \w+(\.png)?$/ })).toHaveCount(1);
  await page.getByText('seal.png').first().click();
  await expect(page.locator(BAR)).toContainText('Group of the open file');
  await expect(
    page.getByRole('button', { name: /^(Crop|Save changes|\w+ this file)$/ })
  ).toHaveCount(0);
  await page.screenshot({ path: test.info().outputPath('drawer.png') });
  await page.goto('/admin/plugins/upload');
  await expect(button(page, 'New')).toBeVisible();
  await page.getByRole('listitem').filter({ hasText: 'Board' }).last().click();
  await expect(page.getByRole('heading', { name: /^Board/ })).toBeVisible();
  await expect(button(page, 'New')).toHaveCount(0);
});

test('a published category keeps its status behind the library’s', async ({ page }) => {
  const [hooli, editor] = [await customer(), await newEditor()];
  await hooli.join(hooli.root, editor, 'member');
  await staff('POST', `${CONTENT}/api::category.category/actions/publish`, {
    headers: hooli.into(hooli.root),
    data: { name: 'Zoology' },
  });
  await signIn(page, editor.email);
  await page.goto(`${listOf('category')}?page=1&pageSize=10&sort=name:ASC`);

  await expect(row(page, 'Zoology')).toContainText('Published');
  await row(page, 'Products').getByRole('checkbox').click();
  await expect(page.getByText('1 entry selected')).toBeVisible();
  await expectMenu(page, button(row(page, 'Products'), 'Row actions'), [
    /Edit/,
    /Open/,
    /Duplicate/,
  ]);
  await expect(page.getByRole('button', { name: /^(Unpublish|Delete|Move)$/ })).toHaveCount(0);
});
