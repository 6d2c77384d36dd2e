// Writes the list of a release: node -r esbuild-register tests/release/interface/write.ts <commit>
import { execFileSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { format, resolveConfig } from 'prettier';

import { describeInterface, LISTS } from './describe';

const run = (command, ...args) =>
  execFileSync(command, args, { cwd: join(__dirname, '../../..'), encoding: 'utf8' }).trim();

async function main(release) {
  if (!release) throw new Error('Give the released commit, which names the list.');
  const file = join(LISTS, `${run('git', 'rev-parse', '--short=7', release)}.json`);
  if (existsSync(file)) throw new Error('This release has a list, which is never written again.');
  const differing = run(
    'git',
    'diff',
    '--name-only',
    release,
    '--',
    'server',
    'strapi-server.ts',
    'package.json'
  );
  if (differing) throw new Error(`Check out ${release} first. These files differ:\n${differing}`);

  run('npm', 'run', 'build:fast');
  const text = JSON.stringify(await describeInterface(), null, 2);
  writeFileSync(file, await format(text, { ...(await resolveConfig(file)), filepath: file }));
}

main(process.argv[2]).catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
