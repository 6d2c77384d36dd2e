import { filesOf } from './tests/support/suites.cjs';

export default {
  roots: ['<rootDir>/tests'],
  testMatch: filesOf(process.env.SUITE || 'all').map((file) => `**/tests/${file}`),
  testSequencer: '<rootDir>/tests/support/sequencer.cjs',
  modulePathIgnorePatterns: ['<rootDir>/tests/plugins/packages/node_modules'],
  transform: {
    '\\.ts$': ['@swc/jest', { jsc: { target: 'es2022', parser: { syntax: 'typescript' } } }],
  },
  globalSetup: '<rootDir>/tests/support/sharing/global-setup.ts',
  globalTeardown: '<rootDir>/tests/support/sharing/global-teardown.ts',
  testTimeout: 120_000,
  maxWorkers: 2,
};
