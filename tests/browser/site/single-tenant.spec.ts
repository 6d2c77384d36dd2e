import { once } from 'node:events';
import { createServer } from 'node:http';

import { SITE_PORT } from '../../../playwright.config';
import { customer, staffApi } from '../screens/support';
import { expect } from '../support';
import { at, POSTS, SECRETS, serve, test, textsIn, titles } from './support';

test.describe('with TENANT set, and a Strapi that gives five entries at a time', () => {
  const port = SITE_PORT + 100;
  const home = at('acme', port);
  const names = Array.from({ length: 13 }, (_, index) => `Post ${index}`);
  const relay = { reads: 0, age: 0 };
  let server, stop, cacheTag;

  test.beforeAll(async ({ request }, { project }) => {
    const api = await staffApi(request);
    const { name, path, sales } = await customer(api);
    for (const title of names.toReversed())
      await api('POST', `${POSTS}/actions/publish`, { title, userGroup: sales.documentId });
    cacheTag = `organization:${path.split('/').at(-1)}`;

    server = createServer(async ({ url, headers }, response) => {
      if (url.startsWith('/api/posts')) relay.reads += 1;
      const capped = url.replace(/(?<=\[limit\]=)\d+/, (limit) => Math.min(limit, 5));
      const answer = await fetch(project.use.baseURL + capped, {
        headers: { 'X-Tenant-ID': headers['x-tenant-id'] },
      });
      response.writeHead(answer.status, { Date: new Date(Date.now() - relay.age).toUTCString() });
      response.end(await answer.text());
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const STRAPI_URL = `http://127.0.0.1:${server.address().port}`;
    stop = await serve(port, { STRAPI_URL, TENANT: name.toLowerCase() });
  });
  test.afterAll(async () => {
    await stop?.();
    server?.close();
  });

  test('serves all of that tenant’s posts, on any host', async ({ page }) => {
    await page.goto(home);
    await expect(titles(page)).toHaveText(names.slice(0, 12));
    await page.getByRole('link', { name: 'Older posts' }).click();
    await expect(titles(page)).toHaveText(names.slice(12));
    expect(await textsIn(page, '/feed.xml', 'item > title')).toEqual(names);
    expect(await textsIn(page, '/sitemap.xml', 'loc')).toHaveLength(names.length + 1);
  });

  test('caches posts until their tag is revalidated, or their URLs could expire', async ({
    request,
  }) => {
    const site = `http://127.0.0.1:${port}`;
    async function asksStrapi() {
      const before = relay.reads;
      await expect(await request.get(`${site}/feed.xml`)).toBeOK();
      return relay.reads > before;
    }
    async function revalidate(tag, secret = SECRETS.REVALIDATE_SECRET) {
      const headers = { Authorization: `Bearer ${secret}` };
      const data = { organization: { cacheTag: tag } };
      return (await request.post(`${site}/api/revalidate`, { headers, data })).status();
    }

    await expect.poll(asksStrapi).toBe(false);
    expect([await revalidate(cacheTag, 'wrong'), await asksStrapi()]).toEqual([401, false]);
    expect([await revalidate('organization:other'), await asksStrapi()]).toEqual([204, false]);
    relay.age = 10 * 60_000;
    expect([await revalidate(cacheTag), await asksStrapi()]).toEqual([204, true]);
    expect(await asksStrapi()).toBe(true);
  });
});
