import {
  BAR,
  createAdmin,
  expect,
  expectStrapisErrors,
  listOf,
  openEntry,
  ownerPanel,
  row,
} from '../editor-support';
import { button, shoot, TIMEOUTS, unique } from '../screens/support';
import { expectAccessible, signIn, test } from '../support';
import { customer, newEditor, prepareCustomers, staff } from './customers';

test.use(TIMEOUTS);
test.beforeEach(expectStrapisErrors);
test.beforeAll(prepareCustomers);

test('staff view as a member from the People screen, read-only, and come back', async ({
  page,
  expectedErrors,
}) => {
  const [hooli, editor] = [await customer(), await newEditor()];
  await hooli.join(hooli.web, editor, 'member');
  await hooli.add('post', hooli.root, { title: 'Charter' });
  await hooli.add('post', hooli.web, { title: 'Relaunch' });
  await hooli.upload(hooli.root, 'seal.png');
  await hooli.upload(hooli.web, 'banner.png');
  const { email } = await createAdmin(
    staff,
    `${unique('staff').toLowerCase()}@example.test`,
    'Super Admin'
  );
  await signIn(page, email);
  await page.goto(`/admin/plugins/multi-tenant/organizations/${hooli.documentId}?tab=people`);
  const start = button(page, `View as ${editor.email}`);
  await expect(start).toBeVisible();
  await page.screenshot({ path: test.info().outputPath('people.png') });
  await start.click();

  await expect(page.locator(BAR)).toContainText(`You are viewing ${hooli.name} as ${editor.email}`);
  await expect(page.getByText('Relaunch').first()).toBeVisible();
  await expect(page.getByText('Charter')).toHaveCount(0);
  await expectAccessible(page, BAR);
  await page.screenshot({ path: test.info().outputPath('home.png') });

  await openEntry(page, 'post', 'Relaunch');
  await expect(page.getByRole('textbox', { name: 'title' })).toBeDisabled();
  await expect(ownerPanel(page)).toContainText('You can read this entry, but not change it.');
  await expect(page.getByRole('button', { name: /^(Save|Publish|Move to)/ })).toHaveCount(0);
  await page.screenshot({ path: test.info().outputPath('entry.png') });
  await shoot(page, 'view-as');

  await page.getByRole('link', { name: 'Media Library' }).click();
  await expect(page.getByText('banner.png').first()).toBeVisible();
  await expect(page.getByText('seal.png')).toHaveCount(0);
  await expect(page.getByRole('button', { name: /^(New|Add new assets)$/ })).toHaveCount(0);
  await page.screenshot({ path: test.info().outputPath('media.png') });

  expectedErrors.push(/Failed to load resource.*404/);
  await hooli.remove(hooli.web, editor);
  await page.reload();
  await expect(page.locator(BAR)).toContainText('This account is not a member');
  await page.screenshot({ path: test.info().outputPath('removed.png') });

  await button(page, 'Stop viewing').click();
  await expect(page.getByRole('tab', { name: 'People', selected: true })).toBeVisible();
  await page.goto(listOf('post'));
  await expect(row(page, 'Charter')).toBeVisible();
  await expect(button(page, 'Stop viewing')).toHaveCount(0);
});
