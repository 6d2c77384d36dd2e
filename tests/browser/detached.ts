import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';

import { SITE_PORT } from '../../playwright.config';
import { expect } from './support';

const PORT = SITE_PORT + 200;

/** Detaches an organization of the playground, and serves it from a second instance while `use` runs. */
export async function withDetached(slug, testInfo, use) {
  const { cwd: folder, env: shared } = testInfo.config.webServer;
  const cwd = resolve(folder);
  const bin = (name, path) =>
    join(dirname(createRequire(join(cwd, 'package.json')).resolve(`${name}/package.json`)), path);
  const env = { ...process.env, ...shared, NODE_ENV: 'production' };
  const [file, address] = [testInfo.outputPath('own.db'), `http://127.0.0.1:${PORT}`];
  const command = [bin('strapi-plugin-tenancy', 'bin/strapi-tenancy.cjs'), 'detach', slug];
  const flags = [
    '--to',
    `sqlite:${file}`,
    '--files',
    testInfo.outputPath('uploads'),
    '--address',
    address,
  ];
  await promisify(execFile)(process.execPath, [...command, ...flags], { cwd, env });

  const own = { PORT, DATABASE_FILENAME: file, JWT_SECRET: 'own-1', ADMIN_JWT_SECRET: 'own-2' };
  const child = spawn(process.execPath, [bin('@strapi/strapi', 'bin/strapi.js'), 'start'], {
    cwd,
    env: { ...env, ...own },
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  const closed = once(child, 'close');
  try {
    await expect(() => fetch(`${address}/_health`)).toPass({ timeout: 120_000 });
    await use(address);
  } finally {
    child.kill('SIGKILL');
    await closed;
  }
}
