export default {
  roots: ['<rootDir>/tests'],
  testMatch: ['**/*.test.ts'],
  transform: {
    '\\.ts$': ['@swc/jest', { jsc: { target: 'es2022', parser: { syntax: 'typescript' } } }],
  },
  globalSetup: '<rootDir>/tests/support/sharing/global-setup.ts',
  globalTeardown: '<rootDir>/tests/support/sharing/global-teardown.ts',
  testTimeout: 120_000,
  maxWorkers: 2,
};
