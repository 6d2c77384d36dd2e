// Installs and builds whatever is missing or out of date, so that `npm start` and `npm test` work
// on a fresh clone and cost nothing the second time.
import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const modified = (path) => (existsSync(path) ? statSync(path).mtimeMs : 0);

async function run(command) {
  const [status] = await once(spawn(command, { shell: true, stdio: 'inherit' }), 'close');
  if (status !== 0) throw new Error(`This command failed: ${command}`);
}

const lock = readFileSync('package-lock.json', 'utf8');
const stamp = 'node_modules/.tenancy-installed';
const wanted = createHash('sha256').update(lock).update(process.versions.modules).digest('hex');
const isInstalled = existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted;

/** One of them compiles SQLite, where no binary can be downloaded. */
async function runInstallScripts() {
  const names = Object.entries(JSON.parse(lock).packages)
    .filter(([path, { hasInstallScript }]) => hasInstallScript && path.includes('node_modules/'))
    .map(([path]) => path.split('node_modules/').at(-1));
  await run(`npm rebuild ${names.join(' ')}`);
  writeFileSync(stamp, wanted);
}

async function build() {
  const sources = ['server', 'admin'].flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((file) => join(folder, file))
  );
  // The ES modules, because `build:fast` refreshes only the CommonJS server bundle.
  const built = Math.min(modified('dist/server/index.mjs'), modified('dist/admin/index.mjs'));
  if (!isInstalled || sources.some((file) => modified(file) > built)) await run('npm run build');
}

// With its scripts, npm would compile SQLite and then build the plugin twice, once for the playground.
if (!isInstalled) await run('npm ci --include=dev --ignore-scripts --no-audit --no-fund');
const outcomes = await Promise.allSettled([isInstalled || runInstallScripts(), build()]);
for (const { reason } of outcomes) if (reason) throw reason;
