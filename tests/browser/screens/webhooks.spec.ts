import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';

import { Webhook } from 'standardwebhooks';

import { expect, signIn, test } from '../support';
import {
  button,
  customer,
  dialog,
  expectAccessibleAtRest,
  expectAccessibleDialog,
  row,
  shoot,
  staffApi,
  TIMEOUTS,
} from './support';

test.use(TIMEOUTS);

const requests = [];
const receiver = createServer(async (request, response) => {
  requests.push([await text(request), request.headers]);
  response.writeHead(requests.length === 1 ? 500 : 200).end();
});
test.beforeAll(() => once(receiver.listen(0, '127.0.0.1'), 'listening'));
test.afterAll(() => void receiver.close());

test('an organization adds a deploy hook, tests it and resends a delivery', async ({
  page,
  request,
  expectedErrors,
}) => {
  // A removed webhook's open list reloads once more.
  expectedErrors.push(/400.*webhooks/, /404.*deliveries/);
  const { url } = await customer(await staffApi(request));
  const host = `127.0.0.1:${receiver.address().port}`;
  await signIn(page);
  await page.goto(`${url}?tab=webhooks`);

  await button(page, 'Add webhook').click();
  await dialog(page).getByLabel('Name').fill('Deploy');
  await dialog(page).getByLabel('URL').fill(`ftp://${host}`);
  await dialog(page).getByRole('checkbox', { name: 'media.create' }).click();
  await button(dialog(page), 'Save').click();
  await expect(dialog(page)).toContainText('Give a full URL');
  await expectAccessibleDialog(page);
  await shoot(page, 'webhook-form');
  await dialog(page).getByLabel('URL').fill(`http://${host}/deploy`);
  await button(dialog(page), 'Save').click();
  const secret = await dialog(page).getByLabel('Signing secret').inputValue();
  await button(dialog(page), 'Done').click();

  const card = page.getByRole('region', { name: 'Deploy' });
  await expect(card).toContainText('entry.delete, entry.publish, entry.unpublish, media.create');
  await button(card, 'Send a test').click();
  await expect(row(card, 'webhook.test')).toContainText('Failed500');
  await button(card, 'Resend').click();
  await expect(row(card, 'webhook.test')).toContainText('Delivered200');
  expect(new Webhook(secret).verify(...requests[1]).type).toBe('webhook.test');
  await expectAccessibleAtRest(page);
  await shoot(page, 'webhook-deliveries');

  await button(card, 'Replace the secret of Deploy').click();
  await button(dialog(page), 'Confirm').click();
  await expect(dialog(page).getByLabel('Signing secret')).not.toHaveValue(secret);
  await button(dialog(page), 'Done').click();
  await button(card, 'Turn off').click();
  await expect(card).toContainText('This webhook is off');
  await button(card, 'Remove Deploy').click();
  await button(dialog(page), 'Confirm').click();
  await expect(page.getByText('This organization has no webhooks yet.')).toBeVisible();
});
