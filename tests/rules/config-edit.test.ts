import { transformSync } from 'esbuild';

import { withValues } from '../../server/src/cli/init/config-edit';

const VALUES = { 'multi-tenant': { config: { media: true } } };
const edit = (source) => withValues('config/plugins.ts', source, VALUES);

function configOf(source) {
  const module = { exports: {} };
  new Function('module', transformSync(source, { loader: 'ts', format: 'cjs' }).code)(module);
  const config = module.exports.default ?? module.exports;
  return typeof config === 'function' ? config({ env: () => 'x' }) : config;
}

it.each([
  'export default () => ({});',
  'module.exports = ({ env }) => ({ email: { from: env("A") } });',
  'const config = ({ env }: Params): Plugin => ({\r\n  // Mail\r\n  email: {},\r\n});\r\nexport default config;',
  'const config = () => ({ upload: { config: { sizeLimit: 1 } } }); export default config;',
  'export default function () { return { "multi-tenant": { enabled: true } }; }',
  'export default { "multi-tenant": { config: { users: true } } } satisfies Plugins;',
  'export default () => { const config = { users: true }; return { "multi-tenant": { config } }; };',
])('adds options to %j, and keeps all that it has', (source) => {
  const [before, after] = [configOf(source), configOf(edit(source))];

  expect(after).toMatchObject(before);
  expect(after).toMatchObject(VALUES);
});

it.each([
  'export default { ...others };',
  'export default { [name]: {} };',
  'export default { "multi-tenant": { config: { media: false } } };',
  'export default { "multi-tenant": load() };',
  'export default ({ env }) => { if (env("A")) return {}; return { email: {} }; };',
  'const all = {}; all["multi-tenant"] = {}; export default all;',
  'import all from "./all"; export default all;',
])('does not edit %j', (source) => {
  expect(edit(source)).toBeUndefined();
});
