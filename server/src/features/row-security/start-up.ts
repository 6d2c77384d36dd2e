import { setting } from '../../config';
import { scopedTypes } from '../../core/plan/registry';
import { tablesWithPolicies } from '../../strapi/database/marks';
import { dialect, tableOf } from '../../strapi/database/sql';
import { sendStatementsAs } from '../../strapi/row-security/client';
import { ensurePolicies, removePolicies } from '../../strapi/row-security/policies';
import { prepareRole } from '../../strapi/row-security/role';
import { assertPoliciesApply } from '../../strapi/row-security/self-test';
import { rowSecurity } from '../../strapi/row-security/state';
import type { RunAsStranger } from '../../strapi/self-test/stranger';
import { callers } from './callers';
import { tablePolicies } from './tables';

/** Call before the database is touched. */
export function installRowSecurity(): void {
  if (!setting('rowSecurity')) return;
  if (dialect() !== 'postgres') {
    throw new Error(
      `The option "rowSecurity" needs PostgreSQL, and this app's database is ${dialect()}, which has no row-level security. ` +
        'Switch it off for this environment.'
    );
  }
  sendStatementsAs(callers);
}

/**
 * With the option off, removes leftover policies. Call it before the schema sync, which they could
 * block.
 */
export async function removeUnwantedPolicies(): Promise<void> {
  if (!setting('rowSecurity') && dialect() === 'postgres') await removePolicies();
}

export async function setUpPolicies(): Promise<void> {
  const option = setting('rowSecurity');
  if (!option) return;
  const roles = await prepareRole(option === true ? undefined : option.role);
  const tables = tablePolicies();
  await ensurePolicies(tables, roles.role);
  for (const { table } of tables) tablesWithPolicies().add(table);
  rowSecurity().roles = roles;
}

export async function testRowSecurity(asStranger: RunAsStranger): Promise<void> {
  const { roles } = rowSecurity();
  const tables = scopedTypes().map(({ uid }) => tableOf(uid));
  if (roles) await assertPoliciesApply(roles, tables, asStranger);
}
