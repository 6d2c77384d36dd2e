import type { GroupRef } from '../../common/organization';
import { type Assignment, assignmentOf, DEFAULT_ROLE } from '../../common/roles';
import { CUSTOM_ROLE, ORGANIZATION } from '../../common/uids';
import { from, run, tableOf } from '../../strapi/database/sql';
import { refusal } from '../../strapi/host/errors';
import type { CustomRole, RoleInput } from '../../types';

export type NamedRole = Pick<CustomRole, 'documentId' | 'name' | 'role'>;

/** The roles that an organization has defined. */
export const customRolesOf = (organization: number | null): Promise<NamedRole[]> =>
  run(
    from(`${tableOf(CUSTOM_ROLE)} as c`)
      .join(`${tableOf(ORGANIZATION)} as o`, 'o.document_id', 'c.organization')
      .where('o.id', organization)
      .select({ documentId: 'c.document_id', name: 'c.name', role: 'c.role' })
  );

/** The name of an assignment's custom role, if it has one. */
export async function customRoleName({ customRole }: Assignment): Promise<string | undefined> {
  if (!customRole) return undefined;
  const named = from(tableOf(CUSTOM_ROLE)).where({ document_id: customRole }).pluck('name');
  return (await run<string[]>(named))[0];
}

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
  const found = (await customRolesOf(group.organization)).find(
    ({ documentId }) => documentId === customRole
  );
  if (!found)
    throw refusal(
      'INVALID_INPUT',
      '"customRole" names no role of this organization. GET /roles lists them.'
    );
  if (!role || role === found.role) return { role: found.role, customRole };
  throw refusal(
    'INVALID_INPUT',
    `This custom role is made from "${found.role}", not from "${role}". Leave "role" out.`
  );
}
