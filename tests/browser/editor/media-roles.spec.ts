import { picture } from '../../support/uploads';
import { expect, expectStrapisErrors, openEntry } from '../editor-support';
import { PANEL_HAS } from '../features';
import { button, TIMEOUTS } from '../screens/support';
import { signIn, test } from '../support';
import { customer, newEditor, prepareCustomers, staff } from './customers';

test.use(TIMEOUTS);
test.beforeEach(expectStrapisErrors);
test.beforeAll(prepareCustomers);

test('a contributor cannot change a picture, and hears of the limit in megabytes', async ({
  page,
  expectedErrors,
}) => {
  // Strapi's upload form has a stray prop, and logs the requests that it cancels or that fail.
  expectedErrors.push(
    /40\d.*\/upload/,
    /^(Abort|UploadFile)Error/,
    /^FetchError: Policy Failed/,
    /does not recognize.*justifyContent/
  );
  const [hooli, editor] = [await customer(), await newEditor()];
  await hooli.join(hooli.root, editor, 'contributor');
  const cover = await hooli.upload(hooli.root, 'cover.png');
  await hooli.add('post', hooli.root, { title: 'Covered', cover: cover.id });
  await hooli.limit({ storage: 10_000 });
  await signIn(page, editor.email);
  await openEntry(page, 'post', 'Covered');

  await expect(button(page, 'Delete')).toBeVisible();
  await page.getByRole('button', { name: /^edit$/i }).click();
  const dialog = page.getByRole('dialog');
  await expect(button(dialog, 'Download')).toBeVisible();
  await expect(
    dialog.getByRole('button', { name: /^(Delete|Crop|Replace media|Finish)$/i })
  ).toHaveCount(0);
  await page.screenshot({ path: test.info().outputPath('picture.png') });
  await button(dialog, 'Cancel').click();

  await button(page, 'Add').click();
  await button(page, 'Add more assets').click();
  const buffer = await picture();
  await page
    .locator('input[type=file]')
    .setInputFiles({ name: 'big.png', mimeType: 'image/png', buffer });
  await page.getByRole('button', { name: /^Upload 1 asset/ }).click();
  await expect(page.getByText(/limited to 0.01 MB/).first()).toBeVisible();
});

test('the picture dialog offers to add only in a folder that the editor can write to', async ({
  page,
  expectedErrors,
}) => {
  expectedErrors.push(/^FetchError: Policy Failed/);
  const [hooli, editor] = [await customer(), await newEditor()];
  await hooli.join(hooli.root, editor, 'viewer');
  await hooli.join(hooli.web, editor, 'member');
  await hooli.add('post', hooli.web, { title: 'Relaunch' });
  for (const [name, group] of Object.entries({ Board: hooli.root, Banners: hooli.web }))
    await hooli.folder(group, name);
  await signIn(page, editor.email);
  await openEntry(page, 'post', 'Relaunch');
  await page
    .getByRole('button', { name: /^Click to add an asset/ })
    .first()
    .click();
  const dialog = page.getByRole('dialog');
  const adding = dialog.getByRole('button', { name: /^Add (folder|more assets|new assets)$/ });
  const empty = dialog.getByText('Media Library is empty');

  await dialog.getByText('Board').first().click();
  await expect(empty).toBeVisible();
  await expect(adding).toHaveCount(0);
  await page.screenshot({ path: test.info().outputPath('read-only-folder.png') });
  await dialog.getByText('Media Library', { exact: true }).click();
  await dialog.getByText('Banners').first().click();
  await expect(empty).toBeVisible();
  await expect(adding).toHaveCount(3);
});

test('"Select all" and a move take only what the editor can change', async ({ page }) => {
  test.skip(!PANEL_HAS.newLibrary);
  const [hooli, editor] = [await customer(), await newEditor()];
  await hooli.join(hooli.root, editor, 'viewer');
  await hooli.join(hooli.web, editor, 'member');
  await hooli.folder(hooli.root, 'Archive');
  await hooli.upload(hooli.root, 'seal.png');
  for (const name of ['banner.png', 'teaser.png']) await hooli.upload(hooli.web, name);
  await signIn(page, editor.email);
  const bulk = page.getByRole('region', { name: 'Bulk actions' });
  const dialog = page.getByRole('dialog');
  const card = (name) => page.getByRole('listitem').filter({ hasText: name }).last();
  async function selectAll() {
    await page.goto('/admin/plugins/upload');
    await card('banner.png').click({ modifiers: ['ControlOrMeta'] });
    await button(bulk, 'Select all').click();
  }

  await selectAll();
  await expect(bulk).toContainText('2 items selected');
  await button(bulk, 'Move').click();
  await expect(dialog).toContainText('There is no other folder to move this to.');

  const { id } = await hooli.folder(hooli.web, 'Banners');
  await selectAll();
  await page.getByRole('checkbox', { name: 'Select Banners' }).click();
  await expect(bulk).toContainText('2 items selected');
  await button(bulk, 'Move').click();
  await dialog.getByRole('combobox').click();
  await expect(page.getByRole('option')).toHaveText(['Banners']);
  await page.screenshot({ path: test.info().outputPath('destinations.png') });
  await page.getByRole('option').click();
  await button(dialog, 'Move').click();

  await expect(page.getByText('2 elements have been moved').first()).toBeVisible();
  const { results } = await staff('GET', `/upload/files?filters[folder][id]=${id}&sort=name`);
  expect(results.map(({ name }) => name)).toEqual(['banner.png', 'teaser.png']);
  // The sidebar has the read-only folder again, beside its card.
  await expect(page.getByText('Archive', { exact: true })).toHaveCount(2);
});
