import { finding } from '../../core/api/finding';
import { tablesWithPolicies } from '../../strapi/database/marks';
import { tablesWithoutPolicies, viewsPastPolicies } from '../../strapi/row-security/policies';
import { rowSecurity } from '../../strapi/row-security/state';
import type { Finding } from '../../types/operations';
import { tablePolicies } from './tables';

/** These findings are about tables, which may not belong to a content type. */
const SUBJECT = 'database';

export async function rowSecurityFindings(): Promise<Finding[]> {
  const { roles } = rowSecurity();
  if (!roles) return [];
  return [
    ...finding(
      'NO_ROW_SECURITY',
      SUBJECT,
      await tablesWithoutPolicies(tablePolicies(), roles.role),
      'The row security of these tables has changed since the app started, so tenants’ SQL may get other tenants’ rows, or miss their own.',
      'Restart the app, which sets it up again, and find out what changed it: a restore, a migration, or a start without "rowSecurity".'
    ),
    ...finding(
      'VIEW_PAST_ROW_SECURITY',
      SUBJECT,
      await viewsPastPolicies([...tablesWithPolicies()], roles.role),
      'These views show every tenant’s rows to a tenant’s raw SQL.',
      'Run "alter view … set (security_invoker = true)", from PostgreSQL 15 on. Move a materialized view, or one that only the platform reads, to another schema.'
    ),
  ];
}
