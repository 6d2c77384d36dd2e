// Runs the Jest tests against another version of Strapi, in a scratch copy of the repository.
// docs/upgrading.md has the results.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

import { program } from 'commander';

program
  .argument('<version>', 'a version of Strapi, such as 5.61.0')
  .argument('[jestArguments...]', 'after --')
  .option('--folder <path>', 'where to keep the copy, which a second run reuses')
  .parse();
const [version, ...jestArguments] = program.args;
const options = program.opts();

const OPTIONAL = ['@strapi/plugin-graphql', '@strapi/provider-email-nodemailer'];

const root = fileURLToPath(new URL('..', import.meta.url));
const folder = resolve(options.folder ?? join(tmpdir(), `strapi-tenancy-${version}`));
const stamp = join(folder, '.installed');
const env = { ...process.env, STRAPI_TELEMETRY_DISABLED: 'true' };

function run(command, args, cwd = folder) {
  const { status } = spawnSync(command, args, { cwd, env, stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

/** A registry may lack a package at the version asked for. */
function nearestVersion(name) {
  const { stdout } = spawnSync('npm', ['view', name, 'versions', '--json'], { encoding: 'utf8' });
  const minor = (text) => Number(text.split('.')[1]);
  const distance = (other) => Math.abs(minor(other) - minor(version));
  const all = JSON.parse(stdout).filter((other) => /^5\.\d+\.\d+$/.test(other));
  return all.includes(version) ? version : all.sort((a, b) => distance(a) - distance(b))[0];
}

function manifestFor(original) {
  const manifest = {
    ...original,
    workspaces: undefined,
    peerDependencies: undefined,
    scripts: { 'build:fast': original.scripts['build:fast'] },
  };
  const tested = original.devDependencies['@strapi/strapi'];
  manifest.devDependencies = Object.fromEntries(
    Object.entries(original.devDependencies)
      .filter(([name]) => !/eslint|prettier|playwright|sdk-plugin|^@types\//.test(name))
      .map(([name, range]) => [
        name,
        name.startsWith('@strapi/') && range === tested ? version : range,
      ])
  );
  for (const name of OPTIONAL) manifest.devDependencies[name] = nearestVersion(name);
  for (const name of ['@strapi/design-system', '@strapi/icons'])
    delete manifest.devDependencies[name];
  return JSON.stringify(manifest, null, 2);
}

/** Compiling SQLite takes minutes, so the repository's binary is used where it fits this Node.js. */
function provideSqlite() {
  const name = 'node_modules/better-sqlite3';
  const opens = () =>
    spawnSync('node', ['-e', "require('better-sqlite3')(':memory:')"], { cwd: folder }).status ===
    0;
  if (!opens() && existsSync(join(root, name)))
    cpSync(join(root, name), join(folder, name), { recursive: true });
  if (!opens()) run('npm', ['rebuild', 'better-sqlite3']);
}

if (existsSync(join(folder, 'package.json')) && !existsSync(stamp))
  program.error(`${folder} holds another project. Choose an empty folder.`);
mkdirSync(folder, { recursive: true });
writeFileSync(stamp, '', { flag: 'a' });
for (const part of [
  'bin',
  'server',
  'admin',
  'tests',
  'docs',
  'README.md',
  'strapi-server.ts',
  'tsconfig.json',
  'jest.config.mjs',
]) {
  rmSync(join(folder, part), { recursive: true, force: true });
  if (existsSync(join(root, part)))
    cpSync(join(root, part), join(folder, part), { recursive: true });
}

const manifest = manifestFor(JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')));
if (readFileSync(stamp, 'utf8') !== manifest) {
  writeFileSync(join(folder, 'package.json'), manifest);
  run('npm', ['install', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error']);
  writeFileSync(stamp, manifest);
}
const client = env.DATABASE_CLIENT ?? 'sqlite';
// On any database, since some tests move data from SQLite to it.
provideSqlite();

run('npm', ['run', '--silent', 'build:fast']);
for (const name of ['@strapi/strapi', '@strapi/plugin-users-permissions', ...OPTIONAL]) {
  const installed = JSON.parse(
    readFileSync(join(folder, 'node_modules', name, 'package.json'), 'utf8')
  );
  console.log(name, installed.version);
}
run('node', ['-p', `'Node.js ' + process.version + ', ${client}'`]);
run('node', ['node_modules/jest/bin/jest.js', ...jestArguments]);
