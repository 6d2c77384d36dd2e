import { readFileSync } from 'node:fs';
import { join } from 'node:path';

import { withApp } from '../support/app';
import { CLIENT, ROOT } from '../support/database';
import { text, userGroup } from '../support/schemas';

const MANUAL = 'docs/development.md';

const types = {
  page: {
    tenancy: { scoped: true },
    draftAndPublish: true,
    localized: true,
    attributes: { name: text, userGroup },
  },
};

const ALL_OPTIONS = {
  privateFiles: true,
  storagePrefix: true,
  serialWrites: true,
  selfService: true,
  platformJobs: ['nightly'],
  rateLimit: { points: 1000 },
  limits: { members: 10, storage: 1e9 },
  rowSecurity: CLIENT === 'postgres',
};

const read = (file) => readFileSync(join(ROOT, file), 'utf8');

/** Other versions of Strapi lack some of the methods, or have more. */
const isUsualStrapi =
  JSON.parse(read('node_modules/@strapi/strapi/package.json')).version === '5.54.0';

/** The manual leaves out the words "the service" and "the controller". */
const asListed = (name) => name.replace(/^the (service|controller) /, '');

/** Each patch in the table under "Patches", with the column that says when it is installed. */
function listedPatches() {
  const [, section = ''] = read(MANUAL).split(/^## Patches$/m);
  const rows = section
    .split(/^## /m)[0]
    .split('\n')
    .filter((line) => line.startsWith('| `'));
  return rows.flatMap((row) => {
    const [patch, when, reason] = row
      .split('|')
      .slice(1)
      .map((cell) => cell.trim());
    const [object, ...methods] = [...patch.matchAll(/`(.+?)`/g)].map(([, code]) => code);
    return methods.map((method) => ({ name: `${object}.${method}`, when, reason }));
  });
}

/** Whether the test's app should have a patch, by the first words of "installed". */
function isExpected({ when }, config) {
  if (when.startsWith('on MySQL')) return CLIENT === 'mysql';
  if (when.startsWith('on PostgreSQL')) return CLIENT === 'postgres';
  if (when.startsWith('on SQLite')) return CLIENT === 'sqlite';
  if (when === 'on any database but SQLite') return CLIENT !== 'sqlite';
  if (when.startsWith('on newer') || when.startsWith('for a provider')) return false;
  const [, option] = /^with `(\w+)`/.exec(when) ?? [];
  return !option || Boolean(config[option]);
}

const installedPatches = (strapi) =>
  strapi[Symbol.for('strapi-plugin-tenancy.patches')].map(({ name, findTarget }) => ({
    name,
    onPrototype: findTarget().constructor?.prototype === findTarget(),
  }));

function faultsIn(installed, config) {
  const listed = listedPatches();
  const names = installed.map(({ name }) => asListed(name));
  const expected = listed.filter((row) => isExpected(row, config)).map(({ name }) => name);
  return [
    ...installed
      .filter(({ onPrototype }) => onPrototype)
      .map(({ name }) => `${name} is patched on a prototype. Patch the app's own object.`),
    ...names
      .filter((name) => !expected.includes(name))
      .map(
        (name) => `${name} is patched. Add it to "Patches" in ${MANUAL}, or correct "installed".`
      ),
    ...expected
      .filter((name) => !names.includes(name))
      .map((name) => `${name} is not patched. Remove it from ${MANUAL}, or correct "installed".`),
    ...listed.filter(({ reason }) => !reason).map(({ name }) => `${name} has no reason.`),
  ];
}

(isUsualStrapi ? it : it.skip).each([
  ['no option', { rowSecurity: false }],
  ['all options', ALL_OPTIONS],
])('the manual lists the patches of an app with %s, and none is on a prototype', (_, config) =>
  withApp({ types, config, graphql: true, permissions: false }, async (app) => {
    await app.start();

    expect(faultsIn(await app.run(installedPatches), config)).toEqual([]);
  })
);
