import { execSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';

import { SITE_PORT } from '../../playwright.config';
import { withDetached } from './detached';
import { customer, staffApi } from './screens/support';
import { expect, expectAccessible, PASSWORD, test } from './support';

const cwd = join(__dirname, '../../playground/site');
const at = (slug, port = SITE_PORT) => `http://${slug}.localhost:${port}`;

const SITES = [
  {
    slug: 'acme',
    title: 'The Acme Gazette',
    description: 'News from the workshop.',
    colour: 'rgb(180, 35, 24)',
    posts: ['A lighter anvil', 'Welcome to Acme'],
    paths: ['/posts/a-lighter-anvil', '/posts/welcome'],
  },
  {
    slug: 'globex',
    title: 'Globex Today',
    description: 'What powers the world.',
    colour: 'rgb(11, 92, 173)',
    posts: ['Welcome to Globex'],
    paths: ['/posts/welcome'],
  },
];

/** Starts the built site, and gives the function that stops it. */
async function serve(port, env) {
  const next = ['node_modules/next/dist/bin/next', 'start', '-H', '127.0.0.1', '-p', String(port)];
  const child = spawn(process.execPath, next, {
    cwd,
    env: { ...process.env, NEXT_TELEMETRY_DISABLED: '1', ...env },
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  const closed = once(child, 'close');
  const stop = () => (child.kill('SIGKILL'), closed);
  try {
    await expect(() => fetch(`http://127.0.0.1:${port}/robots.txt`)).toPass({ timeout: 60_000 });
  } catch (error) {
    await stop();
    throw error;
  }
  return stop;
}

/** From within the page, since only a browser resolves `*.localhost` everywhere. */
const fetchIn = (page, path) =>
  page.evaluate(async (path) => {
    const response = await fetch(path);
    return { status: response.status, text: await response.text() };
  }, path);

const textsIn = async (page, path, selector) =>
  page.evaluate(
    ([xml, selector]) =>
      [...new DOMParser().parseFromString(xml, 'text/xml').querySelectorAll(selector)].map(
        (node) => node.textContent
      ),
    [(await fetchIn(page, path)).text, selector]
  );

async function asOwner(request, slug) {
  const credentials = { identifier: `owner@${slug}.test`, password: PASSWORD };
  const { jwt } = await (await request.post('/api/auth/local', { data: credentials })).json();
  return { Authorization: `Bearer ${jwt}` };
}

let stopSite;

// eslint-disable-next-line no-empty-pattern
test.beforeAll(async ({}, { project }) => {
  test.setTimeout(600_000);
  const modified = (path) => (existsSync(join(cwd, path)) ? statSync(join(cwd, path)).mtimeMs : 0);
  if (modified('node_modules/.package-lock.json') < modified('package-lock.json'))
    execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', { cwd });
  execSync('npm run build', { cwd });
  stopSite = await serve(SITE_PORT, { STRAPI_URL: project.use.baseURL });
});
test.afterAll(() => stopSite?.());

for (const { slug, title, description, colour, posts, paths } of SITES) {
  test(`serves ${slug} its own posts, colours and metadata`, async ({ page }, testInfo) => {
    await page.goto(at(slug));
    await expect(page.getByRole('heading', { level: 2 })).toHaveText(posts);
    await expect(page.getByRole('banner')).toHaveCSS('background-color', colour);
    await expect(page).toHaveTitle(title);
    await expect(page.locator('meta[name=description]')).toHaveAttribute('content', description);
    await expectAccessible(page, 'body');
    await page.screenshot({ path: testInfo.outputPath(`${slug}.png`) });

    await page.getByRole('link', { name: posts.at(-1) }).click();
    await expect(page.getByRole('heading', { level: 1 })).toHaveText(posts.at(-1));
    await expect(page).toHaveTitle(`${posts.at(-1)} · ${title}`);
    const canonical = page.locator('link[rel=canonical]');
    await expect(canonical).toHaveAttribute('href', `${at(slug)}/posts/welcome`);
    await page.screenshot({ path: testInfo.outputPath(`${slug}-post.png`) });
  });

  test(`serves ${slug} its own sitemap, robots.txt and feed`, async ({ page }) => {
    await page.goto(at(slug));
    const urls = paths.map((path) => at(slug) + path);
    expect(await textsIn(page, '/sitemap.xml', 'loc')).toEqual([`${at(slug)}/`, ...urls]);
    expect((await fetchIn(page, '/robots.txt')).text).toContain(`${at(slug)}/sitemap.xml`);
    expect(await textsIn(page, '/feed.xml', 'title')).toEqual([title, ...posts]);
    expect(await textsIn(page, '/feed.xml', 'item > link')).toEqual(urls);
  });
}

test('serves a new organization, which has chosen no languages', async ({ page, request }) => {
  const { name } = await customer(await staffApi(request));
  await page.goto(at(name.toLowerCase()));
  await expect(page.getByText('Nothing is published yet.')).toBeVisible();
});

test('follows an organization that has moved to an app of its own', async ({
  page,
  request,
}, testInfo) => {
  test.setTimeout(300_000);
  const api = await staffApi(request);
  const { name, sales } = await customer(api);
  const slug = name.toLowerCase();
  const post = { title: 'We are moving', slug: 'moving', userGroup: sales.documentId };
  await api('POST', '/content-manager/collection-types/api::post.post/actions/publish', post);

  await withDetached(slug, testInfo, async (address) => {
    const old = await request.get('/api/posts', { headers: { 'X-Tenant-ID': slug } });
    expect((await old.json()).error.details).toEqual({ code: 'ORGANIZATION_MOVED', address });

    await page.goto(at(slug));
    await expect(page.getByRole('heading', { level: 2 })).toHaveText([post.title]);
    await page.screenshot({ path: testInfo.outputPath('moved.png') });
    await page.goto(`${at(slug)}/contact`, { waitUntil: 'networkidle' });
    await page.getByLabel('Your email address').fill('coyote@example.test');
    await page.getByLabel('Message').fill('Where are you now?');
    await page.getByRole('button', { name: 'Send' }).click();
    await expect(page.getByRole('status')).toHaveText(/Thank you/);
    await page.close();
  });
});

test('answers 404 for an unknown host', async ({ page, expectedErrors }, testInfo) => {
  expectedErrors.push(/404/);
  for (const slug of ['nobody', 'acme.nobody', 'api']) {
    expect((await page.goto(at(slug))).status()).toBe(404);
    await expect(page.getByRole('heading')).toHaveText('Not found');
    for (const path of ['/posts/welcome', '/sitemap.xml', '/robots.txt', '/feed.xml'])
      expect([path, (await fetchIn(page, path)).status]).toEqual([path, 404]);
  }
  await page.screenshot({ path: testInfo.outputPath('unknown.png') });
});

test('shows a post once published, on its own site', async ({ page, request, expectedErrors }) => {
  expectedErrors.push(/404/);
  const headers = await asOwner(request, 'globex');
  const data = { data: { title: 'Fish & <chips>', slug: 'lunch' } };
  const created = await request.post('/api/posts?status=draft', { headers, data });
  const path = `/api/posts/${(await created.json()).data.documentId}`;
  const status = async (slug) => (await page.goto(`${at(slug)}/posts/lunch`)).status();

  try {
    expect(await status('globex')).toBe(404);
    await request.put(path, { headers, data });
    expect([await status('acme'), await status('globex')]).toEqual([404, 200]);
    await expect(page.getByRole('heading')).toHaveText(data.data.title);
    expect(await textsIn(page, '/feed.xml', 'item > title')).toContain(data.data.title);
  } finally {
    await request.delete(path, { headers });
  }
});

test('shows the library’s categories, and a second language where there is one', async ({
  page,
  expectedErrors,
}, testInfo) => {
  expectedErrors.push(/404/);
  await page.goto(at('acme'));
  await expect(page.locator('article small')).toHaveText(['Products', 'News']);
  expect((await page.goto(`${at('acme')}/?locale=fr`)).status()).toBe(404);

  await page.goto(at('globex'));
  await page.getByRole('link', { name: 'français' }).click();
  await expect(page.getByRole('heading', { level: 2 })).toHaveText(['Bienvenue chez Globex']);
  await expect(page.locator('article small')).toHaveText(['News']);
  await page.screenshot({ path: testInfo.outputPath('french.png') });
  await page.getByRole('link', { name: 'Bienvenue' }).click();
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Bienvenue chez Globex');
});

test('gives a visitor’s message to the site’s own organization', async ({
  page,
  request,
}, testInfo) => {
  const text = `An anvil, please (${Date.now()})`;
  await page.goto(`${at('acme')}/contact`, { waitUntil: 'networkidle' });
  await page.getByLabel('Your email address').fill('coyote@example.test');
  await page.getByLabel('Message').fill(text);
  await expectAccessible(page, 'body');
  await page.screenshot({ path: testInfo.outputPath('contact.png') });
  await page.getByRole('button', { name: 'Send' }).click();
  await expect(page.getByRole('status')).toHaveText(/Thank you/);

  const inbox = async (slug) =>
    (await request.get('/api/messages', { headers: await asOwner(request, slug) })).text();
  expect(await inbox('acme')).toContain(text);
  expect(await inbox('globex')).not.toContain(text);
});

test('has the pages that account mail links to', async ({ page, expectedErrors }) => {
  expectedErrors.push(/400/);
  await page.goto(`${at('acme')}/reset-password?code=wrong`, { waitUntil: 'networkidle' });
  await page.getByLabel('New password').fill(PASSWORD);
  await page.getByRole('button', { name: 'Save' }).click();
  await expect(page.locator('main').getByRole('alert')).toHaveText('Incorrect code provided');
  expect(await fetchIn(page, '/api/auth/email-confirmation?confirmation=wrong')).toEqual({
    status: 400,
    text: expect.stringContaining('Ask for a new one'),
  });
});

test('serves one tenant on every host when TENANT is set', async ({ page, baseURL }) => {
  const stop = await serve(SITE_PORT + 100, { STRAPI_URL: baseURL, TENANT: 'globex' });
  try {
    await page.goto(at('acme', SITE_PORT + 100), { waitUntil: 'networkidle' });
    await expect(page.getByRole('heading', { level: 2 })).toHaveText(['Welcome to Globex']);
    await page.close();
  } finally {
    await stop();
  }
});
