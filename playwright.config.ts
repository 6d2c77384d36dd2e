import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

import { defineConfig } from '@playwright/test';

const port = process.env.PORT ?? '1347';
export const SITE_PORT = Number(port) + 2000;
export const SMTP_PORT = Number(port) + 3000;

/** The headless shell comes first, because it needs much less CPU than the whole browser. */
const chromium = ['chromium-headless-shell', 'chromium', 'chromium-browser', 'google-chrome']
  .flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)))
  .find((path) => existsSync(path));

export default defineConfig({
  testDir: 'tests/browser',
  testMatch: '**/*.spec.ts',
  outputDir: '.tmp/browser-results',
  workers: 1,
  retries: process.env.CI ? 1 : 0,
  timeout: 120_000,
  expect: { timeout: 20_000 },
  reporter: 'list',
  use: {
    baseURL: `http://127.0.0.1:${port}`,
    viewport: { width: 1360, height: 860 },
    screenshot: 'only-on-failure',
    launchOptions: {
      executablePath: process.env.CHROMIUM_PATH ?? chromium,
      args: [
        '--disable-background-networking',
        '--disable-component-update',
        '--disable-quic',
        '--disable-gpu',
        // Nothing leaves the machine. A route of Playwright's would also turn off the browser's cache.
        '--no-proxy-server',
        '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost, EXCLUDE *.localhost',
      ],
    },
  },
  // The built playground, freshly seeded in a database of its own.
  webServer: {
    command: 'rm -f .tmp/browser.db && npm run serve',
    cwd: process.env.PLAYGROUND ?? 'playground',
    url: `http://127.0.0.1:${port}/_health`,
    timeout: 600_000,
    reuseExistingServer: !process.env.CI,
    env: {
      PORT: port,
      SITE_PORT: String(SITE_PORT),
      SMTP_PORT: String(SMTP_PORT),
      DATABASE_FILENAME: '.tmp/browser.db',
      WEBHOOK_ADDRESSES: '127.0.0.1',
      DEMO_PASSWORD: 'Browser-test-1',
      // Leaves the site's webhook out of the seed. Tests that need a webhook add their own.
      REVALIDATE_SECRET: '',
    },
  },
});
