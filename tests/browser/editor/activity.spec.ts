import { readFile } from 'node:fs/promises';

import { createAdmin, expect, expectStrapisErrors, openEntry } from '../editor-support';
import {
  button,
  choose,
  expectAccessibleAtRest,
  row,
  shoot,
  TIMEOUTS,
  unique,
} from '../screens/support';
import { signIn, test } from '../support';
import { customer, prepareCustomers, staff } from './customers';

const timeZone = 'America/Los_Angeles';

test.use({ ...TIMEOUTS, timezoneId: timeZone });
test.beforeEach(expectStrapisErrors);
test.beforeAll(prepareCustomers);

/** An admin account with the first name Ada, who may edit posts and open the organization's page. */
async function newManager() {
  const { data: role } = await staff('POST', '/admin/roles', { data: { name: unique('Ada') } });
  const { data: roles } = await staff('GET', '/admin/roles');
  const editor = roles.find(({ name }) => name === 'Editor');
  const permissions = (await staff('GET', `/admin/roles/${editor.id}/permissions`)).data.map(
    ({ action, subject, conditions, properties }) => ({ action, subject, conditions, properties })
  );
  permissions.push({ action: 'plugin::multi-tenant.organizations.read' });
  await staff('PUT', `/admin/roles/${role.id}/permissions`, { data: { permissions } });
  return createAdmin(staff, `${unique('ada')}@hooli.test`, role.name);
}

test('a manager sees who changed an entry, filters their groups’ activity and exports it', async ({
  page,
}) => {
  const [hooli, ada] = [await customer(), await newManager()];
  await hooli.join(hooli.web, ada, 'manager');
  await hooli.add('post', hooli.root, { title: 'Charter' });
  await hooli.add('post', hooli.web, { title: 'Relaunch', slug: 'relaunch' });
  await hooli.upload(hooli.web, 'banner.png');
  await signIn(page, ada.email);

  await openEntry(page, 'post', 'Relaunch');
  const panel = page.locator('[data-tenancy-activity]');
  await expect(panel).toContainText('The platform');
  await page.getByRole('textbox', { name: 'title' }).first().fill('New site');
  await button(page, 'Save').click();
  await expect(panel).toContainText(`Changed: title · en${ada.firstname}`);
  await panel.scrollIntoViewIfNeeded();
  await page.screenshot({ path: test.info().outputPath('edit-view.png') });

  await panel.getByRole('link', { name: 'Show all activity' }).click();
  await expect(row(page, 'New site')).toHaveText([/Changed/, /Created/]);
  await expect(row(page, 'banner.png')).toHaveCount(0);
  await button(page, 'Show all items').click();
  await expect(row(page, 'banner.png')).toContainText('The platform');
  await expect(row(page, 'Member → Manager')).toContainText(ada.email);
  await expect(row(page, 'Charter')).toHaveCount(0);
  await expectAccessibleAtRest(page);
  await shoot(page, 'activity');

  const day = (offset) =>
    new Date(Date.now() + offset * 86_400_000).toLocaleDateString('en-CA', { timeZone });
  const until = page.getByLabel('Until');
  await until.fill(day(-1));
  await expect(page.getByText('Nothing matches.')).toBeVisible();
  await until.fill(day(0));
  await choose(page, 'Action', 'Entry: Created');
  await expect(row(page, 'New site')).toHaveCount(1);

  const download = page.waitForEvent('download');
  await button(page, 'Export as CSV').click();
  const lines = (await readFile(await (await download).path(), 'utf8')).trim().split('\r\n');
  expect(lines).toEqual([
    expect.stringMatching(/^time,action,/),
    expect.stringMatching(/,entry\.create,platform,.*,New site,/),
  ]);
});
