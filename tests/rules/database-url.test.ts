import {
  parseDatabaseUrl,
  variablesFor,
  withoutPasswords,
} from '../../server/src/common/database-url';

it.each([
  'postgres://app:hush@db/acme?sslmode=require',
  'postgresql://app:hush%40x@db:5433/acme',
  'postgres://db/acme?user=app&password=hush&sslpassword=hush',
  'mysql://app:hush@db/acme',
])('gives the settings for %s without its password', (url) => {
  const printed = JSON.stringify(variablesFor(parseDatabaseUrl(url)));

  expect([printed.includes('acme'), printed.includes('hush')]).toEqual([true, false]);
});

it.each([
  'postgres://app:hu/sh@db/acme',
  'postgres://app:hush@db',
  'http://app:hush@db/acme',
  'postgres://app:hush%@db/acme',
  'sqlite::memory:',
])('refuses %s without repeating it', (url) =>
  expect(parseDatabaseUrl(url)).toMatch(/^The database URL must be/)
);

it('takes a schema on PostgreSQL alone', () => {
  expect(parseDatabaseUrl('postgres://db/app', 'acme')).toMatchObject({ schema: 'acme' });
  expect(parseDatabaseUrl('postgres://db/app', 'a"; drop')).toMatch(/name has/);
  expect(parseDatabaseUrl('sqlite:acme.db', 'acme')).toMatch(/Only PostgreSQL/);
});

it('hides a password that was not encoded', () => {
  expect(withoutPasswords('no "postgres://app:h@u s/h@db/acme" here')).toBe(
    'no "postgres://app:<password>@db/acme" here'
  );
});
