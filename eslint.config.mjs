import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import importSort from 'eslint-plugin-simple-import-sort';
import globals from 'globals';
import typescript from 'typescript-eslint';

const LAYERS = ['domain', 'platform', 'isolation', 'services', 'controllers'];

/** Imports point down the list of layers, never up. */
const layerRules = LAYERS.slice(0, -1).map((layer, index) => ({
  files: [`server/src/${layer}/**`],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          ...LAYERS.slice(index + 1).map((above) => `**/${above}/**`),
          ...(layer === 'domain' ? ['@strapi/*'] : []),
        ],
      },
    ],
  },
}));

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
  { files: ['server/src/platform/**'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
  ...layerRules,
  {
    // The command is a bundle of its own, so a module with state would be a second, empty copy.
    files: ['server/src/cli/**'],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              regex: '/(isolation|services|lifecycle|platform(?!/command-))/',
              message: 'Reach the plugin through its services.',
            },
          ],
        },
      ],
    },
  },
  { files: ['admin/src/**'], ...reactHooks.configs['recommended-latest'] },
  { files: ['tests/**'], languageOptions: { globals: globals.jest } },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } }
);
