import { expect, signIn, test } from '../support';
import {
  button,
  expectAccessibleAtRest,
  node,
  ORGANIZATIONS,
  row,
  staffApi,
  TIMEOUTS,
} from './support';

test.use(TIMEOUTS);

test('the platform’s screens work in the dark theme', async ({ page, request, baseURL }) => {
  const api = await staffApi(request);
  const url = `${baseURL}/_health`;
  const webhook = await api('POST', '/admin/webhooks', {
    name: 'CRM',
    url,
    headers: {},
    events: ['entry.publish'],
  });
  await page.emulateMedia({ colorScheme: 'dark' });
  await signIn(page);
  await page.goto(ORGANIZATIONS);
  await page.locator('main').getByRole('link', { name: 'Acme' }).click();
  await node(page, 'Frontend').click();
  await expect(row(page, 'engineering@acme.test')).toContainText('Inherited from Engineering');
  await expectAccessibleAtRest(page);

  await page.goto('/admin/settings/multi-tenant/isolation');
  await expect(row(page, 'api::task.task')).toContainText('Scopedproject.userGroup');
  await expect(row(page, 'api::note.note')).toContainText('Guarded');
  await button(page, 'Run the audit').click();
  await expect(page.getByText(/The audit found no fault|Remedy: /).first()).toBeVisible();
  await page.getByRole('combobox', { name: 'Account' }).fill('engineering@acme');
  await page.getByRole('option', { name: 'engineering@acme.test (App user)' }).click();
  await expect(row(page, 'Backend')).toContainText('ManagerInherited from Engineering');
  await expectAccessibleAtRest(page);

  await page.getByRole('link', { name: 'Webhook events' }).click();
  await page.getByRole('checkbox', { name: 'multi-tenant.member.add' }).check();
  await expectAccessibleAtRest(page);
  await button(page, 'Save').click();
  await expect(button(page, 'Save')).toBeDisabled();
  await page.goto(`/admin/settings/webhooks/${webhook.id}`);
  await page.getByRole('checkbox', { name: 'entry.publish', exact: true }).uncheck();
  await button(page, 'Save').click();
  const events = async () => (await api('GET', `/admin/webhooks/${webhook.id}`)).events;
  await expect.poll(events).toEqual(['multi-tenant.member.add']);
  await api('DELETE', `/admin/webhooks/${webhook.id}`);
});
