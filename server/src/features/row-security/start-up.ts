import { setting } from '../../config';
import { ownedTypes } from '../../core/plan/registry';
import { callers } from './callers';
import { walledTables } from './tables';
import { dialect, tableOf } from '../../strapi/database/sql';
import { standing } from '../../strapi/database/wall/marks';
import { ensurePolicies, removePolicies } from '../../strapi/database/wall/policies';
import { prepareRole } from '../../strapi/database/wall/role';
import type { RunAsStranger } from '../../strapi/self-test/stranger';
import { proveWall } from '../../strapi/hooks/proof/wall';
import { hookConnections } from '../../strapi/hooks/row-security';

/** Call before the database is touched. */
export function installRowSecurity(): void {
  if (!setting('rowSecurity')) return;
  if (dialect() !== 'postgres') {
    throw new Error(
      `The option "rowSecurity" needs PostgreSQL, and this app's database is ${dialect()}, which has no row-level security. ` +
        'Switch it off for this environment.'
    );
  }
  hookConnections(callers);
}

/** Call before the schema sync, which policies that nobody looks after could hinder. */
export async function removeUnwantedWall(): Promise<void> {
  if (!setting('rowSecurity') && dialect() === 'postgres') await removePolicies();
}

export async function raiseWall(): Promise<void> {
  const option = setting('rowSecurity');
  if (!option) return;
  const roles = await prepareRole(option === true ? undefined : option.role);
  const tables = walledTables();
  await ensurePolicies(tables, roles.role);
  standing().wall = { ...roles, tables: new Set(tables.map(({ table }) => table)) };
}

export async function proveRowSecurity(asStranger: RunAsStranger): Promise<void> {
  const { wall } = standing();
  const tables = ownedTypes().map(({ uid }) => tableOf(uid));
  if (wall) await proveWall(wall, tables, asStranger);
}
