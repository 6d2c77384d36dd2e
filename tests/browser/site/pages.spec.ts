import { withDetached } from '../detached';
import { customer, shoot, staffApi } from '../screens/support';
import { expect } from '../support';
import { at, expectPresentable, fetchIn, POSTS, test, textsIn, titles } from './support';

const SITES = [
  {
    slug: 'acme',
    title: 'The Acme Gazette',
    description: 'News from the workshop.',
    colour: 'rgb(180, 35, 24)',
    posts: ['A lighter anvil', 'Welcome to Acme'],
    paths: ['/posts/a-lighter-anvil', '/posts/welcome'],
    translated: [],
  },
  {
    slug: 'globex',
    title: 'Globex Today',
    description: 'What powers the world.',
    colour: 'rgb(11, 92, 173)',
    posts: ['Welcome to Globex'],
    paths: ['/posts/welcome'],
    translated: ['/fr', '/fr/posts/bienvenue'],
  },
];

const loadedPictures = (page) =>
  page.locator('img').evaluateAll((all) => all.filter((image) => image.naturalWidth > 0).length);

for (const { slug, title, description, colour, posts, paths, translated } of SITES) {
  test(`serves ${slug} its own posts, pictures, colours and metadata`, async ({ page }) => {
    await page.goto(at(slug));
    await expect(titles(page)).toHaveText(posts);
    await expect(page.getByRole('banner')).toHaveCSS('background-color', colour);
    await expect(page.getByRole('banner').locator('img')).toHaveAttribute(
      'src',
      RegExp(`${slug}_logo`)
    );
    expect(await loadedPictures(page)).toBe(posts.length + 1);
    await expect(page).toHaveTitle(title);
    await expect(page.locator('meta[name=description]')).toHaveAttribute('content', description);
    await expectPresentable(page, slug);

    await page.getByRole('link', { name: posts.at(-1) }).click();
    await expect(page.getByRole('heading', { level: 1 })).toHaveText(posts.at(-1));
    await expect(titles(page)).toHaveText([/^Wh/]);
    await expect.poll(() => loadedPictures(page)).toBe(2);
    await expect(page).toHaveTitle(`${posts.at(-1)} · ${title}`);
    const canonical = page.locator('link[rel=canonical]');
    await expect(canonical).toHaveAttribute('href', `${at(slug)}/posts/welcome`);
    await expectPresentable(page, `${slug}-post`);
  });

  test(`serves ${slug} its own sitemap, robots.txt and feed`, async ({ page }) => {
    await page.goto(at(slug));
    const urls = paths.map((path) => at(slug) + path);
    expect(await textsIn(page, '/sitemap.xml', 'loc')).toEqual(
      ['/', ...paths, ...translated].map((path) => at(slug) + path)
    );
    expect((await fetchIn(page, '/robots.txt')).text).toContain(`${at(slug)}/sitemap.xml`);
    expect(await textsIn(page, '/feed.xml', 'title')).toEqual([title, ...posts]);
    expect(await textsIn(page, '/feed.xml', 'item > link')).toEqual(urls);
  });
}

test('follows an organization that has moved to an app of its own', async ({
  page,
  request,
}, testInfo) => {
  test.setTimeout(300_000);
  const api = await staffApi(request);
  const { name, sales } = await customer(api);
  const slug = name.toLowerCase();
  const post = { title: 'We are moving', slug: 'moving', userGroup: sales.documentId };
  await api('POST', `${POSTS}/actions/publish`, post);

  await withDetached(slug, testInfo, async (address) => {
    const old = await request.get('/api/posts', { headers: { 'X-Tenant-ID': slug } });
    expect((await old.json()).error.details).toEqual({ code: 'ORGANIZATION_MOVED', address });

    await page.goto(at(slug));
    await expect(titles(page)).toHaveText([post.title]);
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

test('has each language at its own path, and links the translations', async ({
  page,
  expectedErrors,
}) => {
  expectedErrors.push(/404/);
  expect((await page.goto(`${at('acme')}/fr`)).status()).toBe(404);

  await page.goto(at('globex'));
  await page.getByRole('link', { name: 'français' }).click();
  await expect(titles(page)).toHaveText(['Bienvenue chez Globex']);
  await page.getByRole('link', { name: 'Bienvenue' }).click();
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Bienvenue chez Globex');
  await expect(page.locator('html')).toHaveAttribute('lang', 'fr');
  await expect(page.getByRole('link', { name: 'Se connecter' })).toBeVisible();
  const english = `${at('globex')}/posts/welcome`;
  await expect(page.locator('link[hreflang=en]')).toHaveAttribute('href', english);
  await shoot(page, 'site-french');
  await page.locator('main').getByRole('link', { name: 'English' }).click();
  await expect(page).toHaveURL(english);
  await expect(page.locator('html')).toHaveAttribute('lang', 'en');
});
