import type { GroupRef } from '../../common/organization';
import { type Assignment, assignmentOf, DEFAULT_ROLE, type Role } from '../../common/roles';
import { CUSTOM_ROLE, ORGANIZATION } from '../../common/uids';
import { from, run, tableOf } from '../../strapi/database/sql';
import { refusal } from '../../strapi/host/errors';
import type { RoleInput } from '../../types';

/**
 * The role that an input asks for in this group, for someone who now has `held`. Lock the
 * organization first, so that the custom role cannot be deleted meanwhile.
 */
export async function askedAssignment(
  group: GroupRef,
  { role, customRole }: RoleInput,
  held: Assignment = { role: DEFAULT_ROLE }
): Promise<Assignment> {
  if (customRole === undefined && (role ?? held.role) === held.role) return assignmentOf(held);
  if (!customRole) return { role: role ?? held.role };
  const found = await run<{ role: Role; customRole: string } | undefined>(
    from(`${tableOf(CUSTOM_ROLE)} as c`)
      .join(`${tableOf(ORGANIZATION)} as o`, 'o.document_id', 'c.organization')
      .where({ 'c.document_id': customRole, 'o.id': group.organization })
      .first({ role: 'c.role', customRole: 'c.document_id' })
  );
  if (!found)
    throw refusal(
      'INVALID_INPUT',
      '"customRole" names no role of this organization. GET /roles lists them.'
    );
  if (!role || role === found.role) return found;
  throw refusal(
    'INVALID_INPUT',
    `This custom role is made from "${found.role}", not from "${role}". Leave "role" out.`
  );
}
