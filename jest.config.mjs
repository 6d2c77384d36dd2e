/** The subjects that start many processes, or run hundreds of operations. */
const SLOW = '**/tests/{cli,start-up,backup,detach,plugins,model,differential}/**/*.test.ts';

/** The subjects whose SQL differs most between databases: locks, link tables, schema changes. */
const SQL = [
  '**/tests/{concurrency,backup,detach,release,model,sharing,ownership,isolation/writes}/**/*.test.ts',
  '**/tests/{start-up/{upgrade,indexes,migrations},screens/people}.test.ts',
];

const SUITES = {
  quick: ['**/*.test.ts', `!${SLOW}`],
  slow: [SLOW],
  // CI's shares for PostgreSQL and MariaDB, which keep it under an hour.
  server: [
    '**/*.test.ts',
    '!**/tests/{cli,plugins,differential,recipes,rules,start-up/self-test.test.ts}{,/**}',
    '!**/tests/{sites,members,invitations,screens,support,isolation/guards}/**',
    '!**/tests/release/interface.test.ts',
    // The second has the tests with Redis, which run in this share alone.
    '**/tests/{screens/people,sites/rate-limit}.test.ts',
  ],
  sql: [...SQL, '!**/tests/{detach/mishaps,model/sharing,release/interface}.test.ts'],
  // Named otherwise, because they need packages that only `npm run test:plugins` installs.
  plugins: ['**/tests/plugins/packages/*.check.ts'],
};

export default {
  roots: ['<rootDir>/tests'],
  testMatch: SUITES[process.env.SUITE] ?? ['**/*.test.ts'],
  modulePathIgnorePatterns: ['<rootDir>/tests/plugins/packages/node_modules'],
  transform: {
    '\\.ts$': ['@swc/jest', { jsc: { target: 'es2022', parser: { syntax: 'typescript' } } }],
  },
  globalSetup: '<rootDir>/tests/support/sharing/global-setup.ts',
  globalTeardown: '<rootDir>/tests/support/sharing/global-teardown.ts',
  testTimeout: 120_000,
  maxWorkers: 2,
};
