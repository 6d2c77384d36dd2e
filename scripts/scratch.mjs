// What the scripts share that try the plugin with another Strapi, outside the repository.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

export const manifestIn = (folder) =>
  JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));

export function run(cwd, command, args, more = {}) {
  const env = { ...process.env, STRAPI_TELEMETRY_DISABLED: 'true', ...more };
  const { status, error } = spawnSync(command, args, { cwd, env, stdio: 'inherit' });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

/** Gives the file that marks the folder as a scratch copy, whose contents may be replaced. */
export function claim(folder) {
  const stamp = join(folder, '.installed');
  if (existsSync(join(folder, 'package.json')) && !existsSync(stamp))
    throw new Error(`${folder} holds another project. Choose an empty folder.`);
  mkdirSync(folder, { recursive: true });
  writeFileSync(stamp, '', { flag: 'a' });
  return stamp;
}

export function copyParts(from, to, parts) {
  const filter = (path) => basename(path) !== 'node_modules';
  for (const part of parts) {
    rmSync(join(to, part), { recursive: true, force: true });
    cpSync(join(from, part), join(to, part), { recursive: true, filter });
  }
}

const MAY_BE_MISSING = ['@strapi/plugin-graphql', '@strapi/provider-email-nodemailer'];

/** A registry may lack a package at the version asked for. */
function nearestVersion(name, version) {
  const { stdout } = spawnSync('npm', ['view', name, 'versions', '--json'], { encoding: 'utf8' });
  const minor = (text) => Number(text.split('.')[1]);
  const distance = (other) => Math.abs(minor(other) - minor(version));
  const all = JSON.parse(stdout).filter((other) => /^5\.\d+\.\d+$/.test(other));
  if (all.includes(version)) return version;
  const [nearest] = all.sort((a, b) => distance(a) - distance(b));
  console.log(`The registry has no ${name} ${version}, so this run takes ${nearest}.`);
  return nearest;
}

/** The same dependencies, with those that are at Strapi's version at another. */
export function atVersion(dependencies, version) {
  const moved = ([name, range]) => {
    if (!name.startsWith('@strapi/') || range !== dependencies['@strapi/strapi'])
      return [name, range];
    return [name, MAY_BE_MISSING.includes(name) ? nearestVersion(name, version) : version];
  };
  return Object.fromEntries(Object.entries(dependencies).map(moved));
}

/** Compiling SQLite takes minutes, so the repository's binary is used where it fits this Node.js. */
export function provideSqlite(folder) {
  const name = 'node_modules/better-sqlite3';
  const binary = `${name}/build/Release/better_sqlite3.node`;
  const opens = () =>
    spawnSync('node', ['-e', "require('better-sqlite3')(':memory:')"], { cwd: folder }).status ===
    0;
  if (!opens() && existsSync(join(root, binary))) cpSync(join(root, binary), join(folder, binary));
  if (!opens()) run(join(folder, name), 'npm', ['run', 'install']);
}
