import { standing } from '../../strapi/database/wall/marks';
import { tablesWithoutPolicies, viewsPastPolicies } from '../../strapi/database/wall/policies';
import type { Finding } from '../../types/operations';
import { walledTables } from './tables';
import { finding } from '../../core/api/finding';

/** These are about tables, which need not be a content type's. */
const SUBJECT = 'database';

export async function wallFindings(): Promise<Finding[]> {
  const { wall } = standing();
  if (!wall) return [];
  return [
    ...finding(
      'NO_ROW_SECURITY',
      SUBJECT,
      await tablesWithoutPolicies(walledTables(), wall.role),
      'The row security of these tables has changed since the app started, so tenants’ SQL may get other tenants’ rows, or miss their own.',
      'Restart the app, which sets it up again, and find out what changed it: a restore, a migration, or a start without "rowSecurity".'
    ),
    ...finding(
      'VIEW_PAST_ROW_SECURITY',
      SUBJECT,
      await viewsPastPolicies([...wall.tables], wall.role),
      'These views show every tenant’s rows to a tenant’s raw SQL.',
      'Run "alter view … set (security_invoker = true)", from PostgreSQL 15 on. Move a materialized view, or one that only the platform reads, to another schema.'
    ),
  ];
}
