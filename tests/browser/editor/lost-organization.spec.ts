import { BAR, expect, expectStrapisErrors, listOf, openEntry, switcher } from '../editor-support';
import { button, shoot, TIMEOUTS } from '../screens/support';
import { signIn, test } from '../support';
import { customer, newEditor, prepareCustomers } from './customers';

test.use(TIMEOUTS);
test.beforeEach(expectStrapisErrors);
test.beforeAll(prepareCustomers);

test('a link offers its organization, and the bar says when that is lost', async ({
  page,
  expectedErrors,
}) => {
  expectedErrors.push(/404.*editor\/owner/);
  const [first, second, editor] = [await customer(), await customer(), await newEditor()];
  for (const one of [first, second]) await one.join(one.root, editor, 'member');
  const { documentId } = await second.add('project', second.root, { name: 'Linked' });
  await signIn(page, editor.email);
  await expect(switcher(page)).toHaveAccessibleName(`Organization: ${first.name}`);

  await page.goto(`${listOf('project')}/${documentId}`);
  await expect(page.getByText(`This entry belongs to ${second.name}.`)).toBeVisible();
  await shoot(page, 'elsewhere');
  await button(page, `Switch to ${second.name}`).click();
  await page.getByRole('textbox', { name: 'name' }).click();
  await page.keyboard.type(', unsaved');

  await second.remove(second.root, editor);
  const asked = page.waitForEvent('dialog').then((dialog) => dialog.dismiss());
  await page.evaluate(() => window.dispatchEvent(new Event('focus')));
  await asked;
  await expect(page.locator(BAR)).toContainText(`${second.name} is no longer available to you`);
  await shoot(page, 'lost');
  page.once('dialog', (dialog) => dialog.accept());
  await button(page, 'Leave this page').click();
  await expect(page.getByText('is not available to you now').first()).toBeVisible();
  await expect(switcher(page)).toHaveAccessibleName(`Organization: ${first.name}`);
});

for (const action of ['Save', 'Publish'])
  test(`${action} ends, and keeps the form of an editor who has lost their only organization`, async ({
    page,
    expectedErrors,
  }) => {
    expectedErrors.push(/40[34].*content-manager/, /^NotFoundError/);
    const [hooli, editor] = [await customer(), await newEditor()];
    await hooli.join(hooli.root, editor, 'member');
    await hooli.add('post', hooli.root, { title: 'Memo' });
    await signIn(page, editor.email);
    await openEntry(page, 'post', 'Memo');
    const title = page.getByRole('textbox', { name: 'title' });
    await title.fill('Memo, unsaved');

    await hooli.remove(hooli.root, editor);
    await button(page, action).click();

    await expect(page.locator(BAR)).toContainText(`${hooli.name} is no longer available to you`);
    // The save has ended, and the changes still count as unsaved.
    await expect(button(page, 'Save')).toBeEnabled();
    await expect(title).toHaveValue('Memo, unsaved');
    await title.fill('Memo, tried again');
    await Promise.all([page.waitForResponse(/editor\/session/), button(page, action).click()]);
    await expect(button(page, 'Save')).toBeEnabled();
    await page.screenshot({ path: test.info().outputPath('refused.png') });
    await shoot(page, `refused-${action}`);
    await expect(title).toHaveValue('Memo, tried again');
    await expect(title).toBeEnabled();
    page.once('dialog', (dialog) => dialog.accept());
    await button(page, 'Leave this page').click();
    await expect(page.locator(BAR)).toContainText('You belong to no active organization.');
  });
