import { readFileSync } from 'node:fs';
import { join } from 'node:path';

import ts from 'typescript';

import { describeCommands } from './commands';
import { describeOptions } from './options';
import { describeRunningApp } from './running';
import { REFUSALS } from './source';
import { describeTypes } from './types';

const inRoot = (path) => join(__dirname, '../../..', path);

/** The folder with one list for each release. */
export const LISTS = inRoot('tests/fixtures/interface');

/** The names by which an app reaches the package. Where its files lie is its own affair. */
const describePackage = ({ name, strapi, bin, exports }) => ({
  name,
  pluginId: strapi.name,
  bin: Object.keys(bin),
  exports: Object.fromEntries(
    Object.entries(exports).map(([path, target]) => [
      path,
      typeof target === 'string'
        ? ['default']
        : Object.keys(target).filter((key) => key !== 'source'),
    ])
  ),
});

/** All that today's code offers to programs, as plain JSON. It needs a current server bundle. */
export async function describeInterface() {
  const manifest = JSON.parse(readFileSync(inRoot('package.json'), 'utf8'));
  const { config } = ts.readConfigFile(inRoot('tsconfig.json'), ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, inRoot('.'));
  const types = describeTypes(inRoot('strapi-server.ts'), options);
  const { observed, ...running } = await describeRunningApp(
    ['./strapi-server', './cli'].map((name) => [name, inRoot(manifest.exports[name].require)])
  );
  const described = {
    package: describePackage(manifest),
    ...describeOptions(types, observed),
    ...running,
    errors: REFUSALS,
    commands: await describeCommands(),
    types,
  };
  return JSON.parse(JSON.stringify(described));
}
