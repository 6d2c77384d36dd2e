import { SITE_PORT } from '../../../playwright.config';
import { customer, staffApi } from '../screens/support';
import { expect, signIn, STRAPIS_OWN_ERRORS } from '../support';
import { alert, asOwner, at, ENTRIES, POSTS, SECRETS, test, textsIn } from './support';

/** Reloads until a webhook has reached the site. */
const eventually = (page, url, check) =>
  expect(async () => check(await page.goto(url))).toPass({ timeout: 20_000 });

test.describe('with the webhook', () => {
  let api, webhook;
  test.beforeEach(async ({ request }) => {
    api = await staffApi(request);
    webhook = await api('POST', '/admin/webhooks', {
      name: 'Site',
      url: `http://127.0.0.1:${SITE_PORT}/api/revalidate`,
      headers: { Authorization: `Bearer ${SECRETS.REVALIDATE_SECRET}` },
      events: ['entry.publish', 'entry.unpublish'],
    });
  });
  test.afterEach(() => api('DELETE', `/admin/webhooks/${webhook.id}`));

  test('shows a new organization’s French post without a slug, while it is published', async ({
    page,
    expectedErrors,
  }) => {
    expectedErrors.push(/404/);
    const { name, sales } = await customer(api);
    const home = at(name.toLowerCase());
    const title = 'Fish & <chips>';
    const body = '<script>alert(1)</script>\n\n**Très** [bon](javascript:alert(1)) <img src=x>';
    const data = { title, body, userGroup: sales.documentId };
    const { documentId } = await api('POST', `${POSTS}?locale=fr`, data);
    const path = `/posts/${documentId}`;
    await page.goto(home);
    await expect(page.getByText('Nothing is published yet.')).toBeVisible();
    expect((await page.goto(`${home}/fr${path}`)).status()).toBe(404);

    await api('POST', `${POSTS}/${documentId}/actions/publish?locale=fr`, data);
    const french = page.getByRole('link', { name: 'français' });
    await eventually(page, home, async () => expect(await french.count()).toBe(1));
    await french.click();
    await page.getByRole('link', { name: title }).click();
    await expect(page).toHaveURL(`${home}/fr${path}`);
    await expect(page.locator('article p strong')).toHaveText('Très');
    await expect(page.locator('article').locator('script, img, a[href]')).toHaveCount(0);
    expect(await textsIn(page, '/fr/feed.xml', 'item > title')).toEqual([title]);
    expect(await textsIn(page, '/sitemap.xml', 'loc')).toContain(`${home}/fr${path}`);
    expect((await page.goto(`${at('globex')}/fr${path}`)).status()).toBe(404);

    await api('POST', `${POSTS}/${documentId}/actions/unpublish?locale=fr`, {});
    await eventually(page, `${home}/fr${path}`, (answer) => expect(answer.status()).toBe(404));
  });

  test('shows a change in the library on a site that uses it', async ({ page }) => {
    const categories = `${ENTRIES}/api::category.category`;
    const query = 'filters[name]=Products';
    const { documentId } = await (
      await page.request.get(`/api/t/acme/categories?${query}`)
    )
      .json()
      .then(({ data }) => data[0]);
    async function rename(name) {
      await api('POST', `${categories}/${documentId}/actions/publish`, { name });
      await eventually(page, at('acme'), async () =>
        expect(await page.locator('.byline strong').allTextContents()).toEqual([name, 'News'])
      );
    }
    await page.goto(at('acme'));
    await rename('Tools').finally(() => rename('Products'));
  });
});

test('shows a draft in the panel’s preview, and to nobody without the link', async ({
  page,
  request,
  expectedErrors,
}) => {
  expectedErrors.push(...STRAPIS_OWN_ERRORS, /404.*\/preview\//);
  const title = `Not yet ${Date.now()}`;
  const created = await request.post('/api/posts?status=draft', {
    headers: await asOwner(request, 'acme'),
    data: { data: { title } },
  });
  const { documentId } = (await created.json()).data;
  await signIn(page);

  await page.goto(`/admin${POSTS}/${documentId}`);
  await page.getByRole('link', { name: 'Open preview' }).click();

  await expect(page.frameLocator('iframe').getByRole('heading', { level: 1 })).toHaveText(title);
  await page.screenshot({ path: test.info().outputPath('preview.png') });
  const link = await page.locator('iframe').getAttribute('src');
  await page.goto(link.replace('//acme.', '//globex.').replace('/en/', '/'));
  await expect(alert(page)).toHaveText(/preview link/);
  expect((await page.goto(link.split('?')[0])).status()).toBe(404);
});
