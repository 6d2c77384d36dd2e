// Installs and builds whatever is missing or out of date, so that `npm start` and `npm test` work
// on a fresh clone and cost nothing the second time.
import { execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const run = (command) => execSync(command, { stdio: 'inherit' });
const modified = (path) => (existsSync(path) ? statSync(path).mtimeMs : 0);

const stamp = 'node_modules/.tenancy-installed';
const wanted = createHash('sha256')
  .update(readFileSync('package-lock.json'))
  .update(process.versions.modules)
  .digest('hex');
if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== wanted) {
  run('npm ci --include=dev');
  writeFileSync(stamp, wanted);
}

const sources = ['server', 'admin'].flatMap((folder) =>
  readdirSync(folder, { recursive: true }).map((file) => join(folder, file))
);
// The ES modules, because `build:fast` refreshes only the CommonJS server bundle.
const built = Math.min(modified('dist/server/index.mjs'), modified('dist/admin/index.mjs'));
if (sources.some((file) => modified(file) > built)) run('npm run build');
