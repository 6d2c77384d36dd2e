import { tablesWithPolicies } from '../database/marks';
import { from, run } from '../database/sql';
import { internals } from '../host/host';
import type { RunAsStranger } from '../self-test/stranger';
import { identifier, type Roles } from './state';

const STATE = `select current_user as role,
  array(select name from unnest(?::text[]) as name where not row_security_active(quote_ident(name))) as open`;

/**
 * Sends raw SQL as an app would: a stranger's must find no row, and the next caller's must again.
 */
async function faultsOn(
  knex: any,
  roles: Roles,
  rows: string[],
  asStranger: RunAsStranger
): Promise<string[]> {
  const first = async (...sql: unknown[]): Promise<any> => (await knex.raw(...sql)).rows[0];
  const { role, open } = await asStranger(() => first(STATE, [[...tablesWithPolicies()]]));
  if (role !== roles.role) return [`raw SQL ran as "${role}"`];
  const faults: string[] = open.map((table: string) => `${table} has no row security`);
  for (const row of rows)
    if (await asStranger(() => first(`select from ${row}`))) faults.push(`a stranger read ${row}`);
  const after = await first('select current_user as role');
  return after.role === roles.account ? faults : [...faults, 'a connection kept the role'];
}

/** Stops start-up unless the policies apply to raw SQL, outside a transaction and within one. */
export async function assertPoliciesApply(
  roles: Roles,
  typeTables: string[],
  asStranger: RunAsStranger
): Promise<void> {
  const rows: string[] = [];
  for (const table of typeTables) {
    const [id] = await run<number[]>(from(table).limit(1).pluck('id'));
    if (id !== undefined) rows.push(`${identifier(table)} where id = ${Number(id)}`);
  }
  const { connection: knex } = internals().db;
  const faults = new Set<string>([
    ...(await faultsOn(knex, roles, rows, asStranger)),
    ...(await knex.transaction((trx: unknown) => faultsOn(trx, roles, [], asStranger))),
  ]);
  if (faults.size === 0) return;
  throw new Error(
    `strapi-plugin-tenancy refuses to serve, because its row security does not hold (${[...faults].join('; ')}). ` +
      `Check that "${roles.role}" owns no table, and that no code replaces knex's connections. Or switch "rowSecurity" off.`
  );
}
