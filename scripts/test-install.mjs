// Installs the packed plugin into a copy of the playground, as a user would, with a chosen Strapi
// and package manager. Then builds it, and runs `verify` and the browser tests against it.
import { execFileSync } from 'node:child_process';
import { existsSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

import { Option, program } from 'commander';

import { atVersion, claim, copyParts, manifestIn, provideSqlite, root, run } from './scratch.mjs';

program
  .argument('<version>', 'a version of Strapi, such as 5.61.0')
  .argument('[playwrightArguments...]', 'after --')
  .addOption(
    new Option('--with <manager>', 'a package manager on PATH')
      .choices(['npm', 'pnpm', 'yarn'])
      .default('npm')
  )
  .option('--folder <path>', 'where to keep the app, which a second run reuses')
  .parse();
const [version, ...playwrightArguments] = program.args;
const { with: manager, folder: chosen } = program.opts();
const folder = resolve(chosen ?? join(tmpdir(), `strapi-tenancy-${version}-${manager}`));

/** Under a new name each time, because package managers keep a file's contents by its name. */
function pack() {
  // Under another Node.js, `setup` would install the repository again.
  run(root, 'npm', ['run', existsSync(join(root, 'node_modules')) ? 'build' : 'setup']);
  const args = ['pack', '--ignore-scripts', '--silent', '--pack-destination', folder];
  const packed = execFileSync('npm', args, { cwd: root, encoding: 'utf8' })
    .trim()
    .split('\n')
    .pop();
  const name = `plugin-${Date.now()}.tgz`;
  renameSync(join(folder, packed), join(folder, name));
  return name;
}

function install() {
  const isNewYarn =
    manager === 'yarn' &&
    !execFileSync('yarn', ['--version'], { encoding: 'utf8' }).startsWith('1.');
  if (!isNewYarn) return run(folder, manager, ['install', '--ignore-scripts']);
  // Strapi needs a node_modules folder, and the lockfile marks where the project begins.
  writeFileSync(join(folder, '.yarnrc.yml'), 'nodeLinker: node-modules\n');
  writeFileSync(join(folder, 'yarn.lock'), '', { flag: 'a' });
  run(folder, 'yarn', ['install', '--no-immutable', '--mode=skip-build']);
}

claim(folder);
const playground = join(root, 'playground');
copyParts(playground, folder, ['config', 'public', 'scripts', 'src', 'tsconfig.json']);
rmSync(join(folder, 'dist'), { recursive: true, force: true });

const manifest = manifestIn(playground);
const { typescript, '@types/node': nodeTypes } = manifestIn(root).devDependencies;
manifest.dependencies = atVersion(manifest.dependencies, version);
// Strapi knows its errors by class, so the copy that a GraphQL plugin of another version brings must not be on top.
manifest.dependencies['@strapi/utils'] = version;
manifest.dependencies['strapi-plugin-tenancy'] = `file:./${pack()}`;
manifest.devDependencies = { typescript, '@types/node': nodeTypes };
writeFileSync(join(folder, 'package.json'), JSON.stringify(manifest, null, 2));
install();
provideSqlite(folder);

run(folder, 'npm', ['exec', '--call', 'node scripts/prepare.mjs']);
run(folder, 'npm', ['exec', '--no', '--', 'strapi-tenancy', 'verify']);
run(root, 'npx', ['playwright', 'test', ...playwrightArguments], {
  PLAYGROUND: folder,
  CI: 'true',
});
