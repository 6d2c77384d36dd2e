import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import importSort from 'eslint-plugin-simple-import-sort';
import globals from 'globals';
import typescript from 'typescript-eslint';

const WAYS_IN = ['routes', 'controllers', 'policies', 'middlewares', 'cli', 'lifecycle', 'helpers'];
const LAYERS = ['rules', 'strapi', 'isolation', 'services'];

/** Imports point down the list of layers, never up. */
const above = (layer) => ({
  regex: `^(\\.\\./)+(${[...LAYERS.slice(LAYERS.indexOf(layer) + 1), ...WAYS_IN].join('|')})(/|$)`,
  message: `${layer}/ cannot import from a layer above it.`,
});

const patches = {
  regex: '/hooks/(wrap|patch)$',
  message: 'Patches of Strapi belong in strapi/hooks.',
};

const untyped = {
  regex: '/app/host$',
  importNames: ['internals'],
  message: 'Only strapi/ touches Strapi’s internals.',
};

const forbid = (folder, ...patterns) => ({
  files: [`server/src/${folder}`],
  rules: { 'no-restricted-imports': ['error', { patterns }] },
});

// For each file, the last entry that matches it counts.
const importRules = [
  forbid('**', patches, untyped),
  forbid('rules/**', above('rules'), {
    regex: '^@strapi/|/config$',
    message: 'rules/ needs no Strapi.',
  }),
  forbid('strapi/**', above('strapi'), patches),
  forbid('isolation/**', above('isolation'), patches, untyped),
  forbid('services/**', above('services'), patches, untyped),
  // The command is a bundle of its own, so a module with state would be a second, empty copy.
  forbid('cli/**', {
    regex: '^\\..*/(isolation|services|lifecycle|strapi(?!/command/|/hooks/scratch-))(/|$)',
    message: 'Reach the plugin through its services.',
  }),
];

export default typescript.config(
  { ignores: ['**/dist', '**/.tmp', '**/.strapi', '**/.next', 'playground/types/generated'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    plugins: { 'import-sort': importSort },
    rules: { 'import-sort/imports': 'error' },
  },
  {
    files: ['server/src/**', 'admin/src/**'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'no-restricted-globals': ['error', 'strapi'],
    },
  },
  { files: ['server/src/strapi/**'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
  ...importRules,
  { files: ['admin/src/**'], ...reactHooks.configs['recommended-latest'] },
  { files: ['tests/**'], languageOptions: { globals: globals.jest } },
  {
    files: ['**/*.cjs', 'tests/plugins/packages/app/**'],
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  }
);
