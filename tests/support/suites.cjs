// Which test files each value of SUITE runs. A subject is a folder in `tests`, or a test file
// without `.test.ts`. tests/README.md says which commands use them.
const { readdirSync, readFileSync } = require('node:fs');
const { join, posix } = require('node:path');

const TESTS = join(__dirname, '..');

/** These start many processes, or run hundreds of operations. */
const SLOW = ['cli', 'start-up', 'backup', 'detach', 'plugins', 'model', 'differential'];

/** A database server would add nothing to these, or they need SQLite. */
const NO_SERVER = [
  'cli',
  'documentation',
  'release/breaks',
  'release/checksums',
  'release/interface',
  'rules',
  'start-up/self-test',
  'support',
];

/** What a new app relies on most, and what passes through the patches of Strapi's internals. */
const NEWEST = ['isolation', 'editors', 'features'];

/** SQLite has one connection, so a hook or a transaction that asks for another hangs there. */
const SQLITE = [
  'differential',
  'isolation/writes/hooks-of-queries',
  'isolation/writes/lifecycle-hooks',
  'isolation/writes/transactions',
  'isolation/writes/unawaited-work',
  'release/layout-1',
  'release/layout-2',
];

/** Requests that race each other, which only a server runs side by side. */
const RACES = [
  'concurrency/deadlocks',
  'concurrency/race',
  'concurrency/waiting',
  'members/leaving',
  'invitations/join-links',
  'invitations/joining',
  'sites/domain-verification',
];

/** MySQL differs most in these: computed numbers, JSON, sorting and schema changes. */
const MYSQL = [
  'activity/reading',
  'audit/findings',
  'roles/entries',
  'start-up/database-settings',
  'webhooks/own-sending',
  'ownership',
  'backup/round-trip',
  'isolation/reads/default-order',
  'release/layout-2',
];

/** MariaDB runs the same SQL as MySQL, but has its own locks, and keeps JSON as text. */
const MARIADB = ['concurrency/race', 'backup/round-trip'];

/** The policies must refuse nothing that the plugin's own conditions allow. */
const POLICIES = [
  'row-security',
  'isolation/reads/core-routes',
  'isolation/reads/graphql',
  'isolation/reads/shared-entries',
  'isolation/writes/database-methods',
  'isolation/writes/links',
  'roles/entries',
  'isolation/caller/knex-streams',
  'isolation/caller/uncommitted-changes',
];

const SUBJECTS = [SLOW, NO_SERVER, NEWEST, SQLITE, RACES, MYSQL, MARIADB, POLICIES].flat();

const testFilesIn = (folder) =>
  readdirSync(join(TESTS, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = posix.join(folder, entry.name);
    if (entry.isDirectory()) return entry.name === 'node_modules' ? [] : testFilesIn(path);
    return path.endsWith('.test.ts') ? [path] : [];
  });

const FILES = testFilesIn('.');

const isIn = (file, subjects) =>
  subjects.some((subject) => file === `${subject}.test.ts` || file.startsWith(`${subject}/`));

const contains = (file, pattern) => pattern.test(readFileSync(join(TESTS, file), 'utf8'));

/** The passes on a server skip such tests, so the SQLite pass must have their files. */
const hasSqliteOnlyTests = (file) =>
  contains(file, /CLIENT === 'sqlite' \? (it|describe) :/) ||
  (!isIn(file, NEWEST) && contains(file, /\b(describeOnce|itOnce|describeWithS3)\b/));

const SUITES = {
  all: () => true,
  quick: (file) => !isIn(file, SLOW),
  slow: (file) => isIn(file, SLOW),
  // All that a database server could change, for the matrix.
  server: (file) => !isIn(file, NO_SERVER),
  // The passes of `.ci/run`.
  postgres: (file) => !isIn(file, [...NO_SERVER, ...NEWEST, 'row-security']),
  newest: (file) => isIn(file, NEWEST),
  sqlite: (file) => isIn(file, [...NO_SERVER, ...SQLITE]) || hasSqliteOnlyTests(file),
  mysql: (file) => isIn(file, [...RACES, ...MYSQL]),
  mariadb: (file) => isIn(file, MARIADB),
  'row-security': (file) => isIn(file, POLICIES),
};

/** Paths from `tests`. */
function filesOf(suite) {
  // Named otherwise, because they need packages that only `npm run test:plugins` installs.
  if (suite === 'plugins') return ['plugins/packages/*.check.ts'];
  if (!SUITES[suite])
    throw new Error(`SUITE must be one of: ${Object.keys(SUITES).join(', ')}, plugins.`);
  return FILES.filter(SUITES[suite]);
}

/** A subject that was renamed would drop out of its suite unnoticed. */
const missingSubjects = () =>
  SUBJECTS.filter((subject) => !FILES.some((file) => isIn(file, [subject])));

module.exports = { filesOf, missingSubjects };
