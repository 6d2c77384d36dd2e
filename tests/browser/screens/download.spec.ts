import { createGunzip } from 'node:zlib';

import { expect, signIn, test } from '../support';
import { button, customer, expectAccessibleAtRest, shoot, staffApi, TIMEOUTS } from './support';

test.use(TIMEOUTS);

test('an organization’s archive is downloaded with progress, and can be cancelled', async ({
  page,
  request,
}) => {
  const { name, url } = await customer(await staffApi(request));
  await signIn(page);
  await page.goto(`${url}?tab=settings`);

  // The first request is never answered, so that the progress stays on the screen.
  await page.route('**/archive', () => undefined, { times: 1 });
  await Promise.all([page.waitForRequest('**/archive'), button(page, 'Download').click()]);
  await expect(page.getByRole('progressbar', { name: 'Download an archive' })).toBeVisible();
  await page.getByText('0 MB received').scrollIntoViewIfNeeded();
  await expectAccessibleAtRest(page);
  await shoot(page, 'download');
  await button(page, 'Cancel').click();

  const [saved] = await Promise.all([
    page.waitForEvent('download'),
    button(page, 'Download').click(),
  ]);
  const chunks = await (await saved.createReadStream()).pipe(createGunzip()).toArray();
  expect(saved.suggestedFilename()).toMatch(/^umbrella-.+\.tar\.gz$/);
  expect(Buffer.concat(chunks).toString()).toMatch(new RegExp(`${name}.+Sales.+sha256`, 's'));
  await expect(page.getByRole('progressbar')).toBeHidden();
});
