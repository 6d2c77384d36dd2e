import { picture } from '../../support/uploads';
import { BAR, expect, expectStrapisErrors, listOf, ownerPanel, switcher } from '../editor-support';
import { PANEL_HAS } from '../features';
import { expectAccessible, signIn, test } from '../support';
import { EDITOR, groups, prepareAcme, STAFF, staff, textFile } from './acme';

test.beforeEach(expectStrapisErrors);
test.beforeAll(prepareAcme);

test('an editor sees only their own files, and uploads into the chosen group', async ({ page }) => {
  await signIn(page, EDITOR);
  await page.goto('/admin/plugins/upload');
  await expect(page.getByText('acme-prices.txt').first()).toBeVisible();
  await expect(page.getByText('globex-prices.txt')).toHaveCount(0);

  await page.getByRole('button', { name: /^New entries go to/ }).click();
  await page
    .getByRole('dialog')
    .getByRole('button', { name: /^Frontend/ })
    .click();
  const sent = page.waitForResponse(
    (response) => response.request().method() === 'POST' && response.url().includes('/upload')
  );
  if (!PANEL_HAS.newLibrary) await page.getByRole('button', { name: 'Add new assets' }).click();
  await page.locator('input[type=file]').first().setInputFiles(textFile('palette.txt'));
  if (!PANEL_HAS.newLibrary) await page.getByRole('button', { name: /^Upload 1 asset/ }).click();

  expect((await sent).status()).toBe(201);
  expect((await sent).request().headers()['x-tenant-group']).toBe(groups.Frontend);
});

test('an editor previews a confidential picture, sees its group and moves it', async ({ page }) => {
  const name = `chart-${test.info().retry}.png`;
  await staff('POST', '/upload', {
    headers: { 'X-Tenant-ID': 'acme', 'X-Tenant-Group': groups.Frontend },
    multipart: { files: { name, mimeType: 'image/png', buffer: await picture() } },
  });
  await signIn(page, EDITOR);
  await page.goto('/admin/plugins/upload');
  await page.getByText(name).first().click();
  if (PANEL_HAS.newLibrary)
    await expect(page.locator(BAR)).toContainText('Group of the open file: Frontend');
  const previews = page.locator('img[src*="chart"][src*="signature="]');
  const areLoaded = () => previews.evaluateAll((all) => all.map((img) => img.naturalWidth > 0));
  await expect.poll(areLoaded).toEqual([true, true]);
  await page.screenshot({ path: test.info().outputPath('file-open.png') });
  if (!PANEL_HAS.newLibrary) await page.getByRole('button', { name: 'Cancel' }).click();

  await page.locator(BAR).getByText('Files and their groups').click();
  const list = page.getByRole('dialog', { name: 'Files and their groups' });
  if (PANEL_HAS.newLibrary)
    await expect(list.getByRole('listitem').first()).toContainText(`${name}Frontend`);
  await expect(list).toContainText(`${name}Frontend`);
  await expect(list).toContainText('acme-prices.txtEngineering');
  await expect(list).not.toContainText('globex-prices.txt');
  await expectAccessible(page, '[role=dialog]');
  await page.screenshot({ path: test.info().outputPath('file-groups.png') });

  await list.getByRole('button', { name }).click();
  await page.getByRole('button', { name: /^Backend/ }).click();
  await page.screenshot({ path: test.info().outputPath('file-move.png') });
  await page.getByRole('button', { name: 'Move to Backend' }).click();
  await expect(page.getByText('Moved to Backend.').first()).toBeVisible();
  if (!PANEL_HAS.newLibrary) return;
  await page.getByText(name).first().click();
  await expect(page.locator(BAR)).toContainText('Group of the open file: Backend');
});

test('an editor makes a file public, and copies its address', async ({
  page,
  context,
  request,
}) => {
  await context.grantPermissions(['clipboard-read', 'clipboard-write']);
  await signIn(page, EDITOR);
  await page.goto('/admin/plugins/upload');
  await page.locator(BAR).getByText('Files and their groups').click();
  const isPublic = page.getByRole('switch', { name: 'Public: acme-prices.txt' });

  await isPublic.click();
  await page.getByRole('button', { name: 'Copy the address of acme-prices.txt' }).click();
  const address = await page.evaluate(() => navigator.clipboard.readText());
  expect(address).not.toContain('?');
  expect(await (await request.get(address)).text()).toBe('acme-prices.txt');
  await page.screenshot({ path: test.info().outputPath('file-public.png') });

  if (PANEL_HAS.newLibrary) {
    await page.reload();
    await page.getByText('acme-prices.txt').first().click();
  }
  await isPublic.click();
  await expect(isPublic).not.toBeChecked();
  await expect(await request.get(address)).not.toBeOK();
});

test('staff are asked whose a new entry, folder or file is', async ({ page, expectedErrors }) => {
  expectedErrors.push(/400.*\/upload\/folders/);
  const question = page.getByRole('dialog', { name: 'Which organization is this for?' });
  await signIn(page, STAFF);
  await page.goto(`${listOf('project')}/create`);
  await expect(
    page.getByRole('heading', { name: 'Which organization is this for?' })
  ).toBeVisible();
  await page.screenshot({ path: test.info().outputPath('ask-entry.png') });
  await page.getByRole('button', { name: 'Globex' }).click();
  await page.getByRole('textbox', { name: 'name' }).fill('Asked first');
  await page.getByRole('button', { name: 'Save' }).click();
  await expect(page.getByRole('button', { name: 'Move to another group' })).toBeEnabled();
  await expect(ownerPanel(page)).toContainText('Globex');
  if (!PANEL_HAS.newLibrary) return;

  // What was typed is sent again with the answer.
  const name = `Press ${test.info().retry}`;
  await page.goto('/admin/plugins/upload?switchOrganization=');
  await page.getByRole('button', { name: 'New', exact: true }).click();
  await page.getByRole('menuitem', { name: 'New folder' }).click();
  await page.getByRole('dialog').getByRole('textbox').fill(name);
  await page.getByRole('button', { name: 'Create folder' }).click();
  await expectAccessible(page, '[aria-describedby=tenancy-question-hint]');
  await page.screenshot({ path: test.info().outputPath('ask-folder.png') });
  await question.getByRole('button', { name: 'Globex' }).click();
  await expect(page.getByRole('dialog')).toHaveCount(0);
  const headers = { 'X-Tenant-ID': 'globex' };
  expect((await staff('GET', '/upload/folders', { headers })).data).toContainEqual(
    expect.objectContaining({ name })
  );

  await page.getByRole('button', { name: 'New', exact: true }).click();
  await page.getByRole('menuitem', { name: 'File upload', exact: true }).click();
  await question.getByRole('button', { name: 'Acme' }).click();
  await expect(switcher(page)).toHaveAccessibleName('Organization: Acme');
});

test('a file that staff upload in an entry joins that entry’s group', async ({
  page,
  expectedErrors,
}) => {
  // Strapi's upload form has a stray prop.
  expectedErrors.push(/does not recognize.*justifyContent/);
  const name = `cover-${test.info().retry}.png`;
  const { data: post } = await staff('POST', '/content-manager/collection-types/api::post.post', {
    headers: { 'X-Tenant-Group': groups.Backend },
    data: { title: name },
  });
  await signIn(page, STAFF);
  await page.goto(`${listOf('post')}/${post.documentId}?plugins[i18n][locale]=en`);
  await page.getByText('Click to add an asset').click();
  await page.getByRole('button', { name: 'Add more assets' }).click();
  await page
    .locator('input[type=file]')
    .setInputFiles({ name, mimeType: 'image/png', buffer: await picture() });
  await page.getByRole('button', { name: /^Upload 1 asset/ }).click();

  await expect
    .poll(
      async () => (await staff('GET', `/multi-tenant/editor/files?search=${name}`)).data.results
    )
    .toMatchObject([{ userGroup: { name: 'Backend' } }]);
});
