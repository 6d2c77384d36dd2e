import { execSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';

import { SITE_PORT } from '../../../playwright.config';
import { shoot } from '../screens/support';
import { expect, expectAccessible, PASSWORD, test as base } from '../support';

const cwd = join(__dirname, '../../../playground/site');
export const at = (slug, port = SITE_PORT) => `http://${slug}.localhost:${port}`;
export const ENTRIES = '/content-manager/collection-types';
export const POSTS = `${ENTRIES}/api::post.post`;
export const SECRETS = {
  REVALIDATE_SECRET: 'browser-test',
  SESSION_SECRET: 'browser-test'.repeat(3),
};

/** Starts the built site, and gives the function that stops it. */
export async function serve(port, env) {
  const next = ['node_modules/next/dist/bin/next', 'start', '-H', '127.0.0.1', '-p', String(port)];
  const child = spawn(process.execPath, next, {
    cwd,
    env: { ...process.env, NEXT_TELEMETRY_DISABLED: '1', ...SECRETS, ...env },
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
export const fetchIn = (page, path) =>
  page.evaluate(async (path) => {
    const response = await fetch(path);
    return { status: response.status, text: await response.text() };
  }, path);

export const textsIn = async (page, path, selector) =>
  page.evaluate(
    ([xml, selector]) =>
      [...new DOMParser().parseFromString(xml, 'text/xml').querySelectorAll(selector)].map(
        (node) => node.textContent
      ),
    [(await fetchIn(page, path)).text, selector]
  );

export async function asOwner(request, slug) {
  const credentials = { identifier: `owner@${slug}.test`, password: PASSWORD };
  const { jwt } = await (await request.post('/api/auth/local', { data: credentials })).json();
  return { Authorization: `Bearer ${jwt}` };
}

export const titles = (page) => page.getByRole('heading', { level: 2 });
export const alert = (page) => page.locator('main').getByRole('alert');

export async function expectPresentable(page, name) {
  for (const colorScheme of ['dark', 'light']) {
    await page.emulateMedia({ colorScheme });
    await expectAccessible(page, 'html');
  }
  await shoot(page, `site-${name}`);
}

/** Builds and starts the site once, for all the files that use this `test`. */
export const test = base.extend({
  site: [
    // eslint-disable-next-line no-empty-pattern
    async ({}, use, { project }) => {
      const modified = (path) =>
        existsSync(join(cwd, path)) ? statSync(join(cwd, path)).mtimeMs : 0;
      if (modified('node_modules/.package-lock.json') < modified('package-lock.json'))
        execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', { cwd });
      execSync('npm run build', { cwd });
      const stop = await serve(SITE_PORT, { STRAPI_URL: project.use.baseURL });
      await use();
      await stop();
    },
    { scope: 'worker', auto: true, timeout: 600_000 },
  ],
});
