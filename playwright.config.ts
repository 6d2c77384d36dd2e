import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

import { defineConfig } from '@playwright/test';

const port = process.env.PORT ?? '1347';
export const SITE_PORT = Number(port) + 2000;
export const SMTP_PORT = Number(port) + 3000;

const onPath = (names: string[]) =>
  (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => names.map((name) => join(folder, name)))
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
      executablePath:
        process.env.CHROMIUM_PATH ?? onPath(['chromium', 'chromium-browser', 'google-chrome']),
      args: ['--disable-background-networking', '--disable-component-update', '--disable-quic'],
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
      DEMO_PASSWORD: 'Browser-test-1',
    },
  },
});
