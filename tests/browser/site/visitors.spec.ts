import { SMTP_PORT } from '../../../playwright.config';
import { receiveMail } from '../../support/inbox';
import { button } from '../screens/support';
import { expect, PASSWORD } from '../support';
import { alert, asOwner, at, expectPresentable, test } from './support';

test('gives a visitor’s message to the site’s own organization', async ({ page, request }) => {
  const text = `An anvil, please (${Date.now()})`;
  await page.goto(`${at('acme')}/contact`, { waitUntil: 'networkidle' });
  await page.getByLabel('Your email address').fill('coyote@example.test');
  await page.getByLabel('Message').fill(text);
  await page.route('**/contact', (route) => route.fulfill({ status: 204 }), { times: 1 });
  await button(page, 'Send').click();
  await expect(alert(page)).toHaveText(/could not be sent/);
  await expectPresentable(page, 'contact');
  await button(page, 'Send').click();
  await expect(page.getByRole('status')).toHaveText(/Thank you/);

  const inbox = async (slug) =>
    (await request.get('/api/messages', { headers: await asOwner(request, slug) })).text();
  expect(await inbox('acme')).toContain(text);
  expect(await inbox('globex')).not.toContain(text);
});

async function signInAt(page, slug, email, password = PASSWORD) {
  await page.goto(`${at(slug)}/sign-in`, { waitUntil: 'networkidle' });
  await page.getByLabel('Your email address').fill(email);
  await page.getByLabel('Password').fill(password);
  await button(page, 'Sign in').click();
}

test('signs a member in and out, on their own organization’s site only', async ({
  page,
  context,
}) => {
  const projects = page.getByRole('listitem');
  await signInAt(page, 'globex', 'frontend@acme.test');
  await expect(alert(page)).toHaveText(/No confirmed account/);
  await expectPresentable(page, 'sign-in');
  expect(await context.cookies()).toEqual([]);

  await signInAt(page, 'acme', 'frontend@acme.test');
  await expect(projects).toContainText(['Dark theme']);
  await expect(page.locator('main')).not.toContainText('Hiring');
  await expect(page.getByRole('link', { name: 'Your account' })).toBeVisible();
  await expectPresentable(page, 'account');
  const [cookie] = await context.cookies();
  expect(cookie).toMatchObject({ domain: 'acme.localhost', httpOnly: true, sameSite: 'Lax' });
  expect(cookie.value).not.toContain('eyJhbGci');

  await context.addCookies([{ ...cookie, domain: 'globex.localhost' }]);
  await page.goto(`${at('globex')}/account`);
  await expect(page).toHaveURL(`${at('globex')}/sign-in`);

  await page.goto(`${at('acme')}/account`);
  await button(page, 'Sign out').click();
  await expect(page.getByRole('link', { name: 'Sign in' })).toBeVisible();
  await page.goto(`${at('acme')}/account`);
  await expect(page).toHaveURL(`${at('acme')}/sign-in`);

  await signInAt(page, 'acme', 'owner@acme.test');
  await expect(projects.filter({ hasText: 'Hiring' })).toBeVisible();
});

test('mails a link to reset a password, which works once', async ({ page }) => {
  const inbox = [];
  const smtp = await receiveMail(inbox, SMTP_PORT);
  try {
    await page.goto(`${at('acme')}/sign-in`);
    await page.getByRole('link', { name: 'Forgot your password?' }).click();
    await expect(button(page, 'Send me a link')).toBeVisible();
    await page.getByLabel('Your email address').fill('engineering@acme.test');
    await button(page, 'Send me a link').click();
    await expect(page.getByRole('status')).toHaveText(/a link is on its way/);
  } finally {
    await smtp.close();
  }
  const [link] = /http:[^\s<]+/.exec(inbox[0].text);
  expect(link).toContain(`${at('acme')}/reset-password?code=`);
  for (const outcome of [/Your password is changed/, /This link is used up/]) {
    await page.goto(link, { waitUntil: 'networkidle' });
    await page.getByLabel('New password').fill(PASSWORD);
    await button(page, 'Save').click();
    await expect(page.locator('main')).toContainText(outcome);
  }

  await page.goto(`${at('acme')}/api/auth/email-confirmation?confirmation=wrong`);
  await expect(page.locator('main')).toContainText('This link is used up');
});
