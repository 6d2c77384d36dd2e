// Runs the Jest tests against another version of Strapi, in a scratch copy of the repository.
// docs/upgrading.md has the results.
import { spawnSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

import { program } from 'commander';

program
  .argument('<version>', 'a version of Strapi, such as 5.61.0')
  .argument('[jestArguments...]', 'after --')
  .option('--node <major>', 'run on this Node.js, from the npm package "node"')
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
  // A registry may lack these at the version asked for.
  for (const name of OPTIONAL) manifest.devDependencies[name] = `<=${version}`;
  return JSON.stringify(manifest, null, 2);
}

/** Compiling SQLite takes minutes, so the repository's binary is used where it fits. */
function provideSqlite() {
  const binary = 'node_modules/better-sqlite3/build/Release/better_sqlite3.node';
  if (existsSync(join(folder, binary))) return;
  if (!options.node && existsSync(join(root, binary)))
    cpSync(join(root, binary), join(folder, binary));
  else run('npm', ['rebuild', 'better-sqlite3']);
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

if (options.node) {
  const prefix = join(folder, `.node-${options.node}`);
  if (!existsSync(join(prefix, 'node_modules/.bin/node')))
    run('npm', ['install', '--prefix', prefix, '--no-audit', '--no-fund', `node@${options.node}`]);
  // Native modules must be compiled against this version's headers, which its package brings.
  const parts = join(prefix, 'node_modules/node/node_modules');
  env.npm_config_nodedir = readdirSync(parts)
    .map((name) => join(parts, name))
    .find((path) => existsSync(join(path, 'include')));
  env.PATH = join(prefix, 'node_modules/.bin') + delimiter + env.PATH;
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
