import { isPlainOwner } from '../../common/roles';
import { accountKinds, ORGANIZATION } from '../../common/uids';
import { finding } from '../../core/api/finding';
import type { Finding } from '../../types';
import { namedRowsOf } from '../organizations/audit';
import { groupLinks } from '../organizations/groups';
import { membershipsOf } from './members';

export async function organizationsWithoutOwner(): Promise<Finding[]> {
  const organizations = await groupLinks('organization');
  const [peopled, owned] = [new Set<number | undefined>(), new Set<number | undefined>()];
  for (const kind of accountKinds) {
    const groupsWith = await membershipsOf(kind, (query) =>
      query
        .clearSelect()
        .clearOrder()
        .distinct({ group: 'g.id', role: 'r.role', customRole: 'r.custom_role' })
    );
    for (const { group, ...role } of groupsWith)
      (isPlainOwner(role) ? owned : peopled).add(organizations.get(group)?.[0]);
  }
  const lacking = (await namedRowsOf(ORGANIZATION)).filter(
    ({ id }) => peopled.has(id) && !owned.has(id)
  );
  return finding(
    'NO_OWNER',
    ORGANIZATION,
    lacking.map(({ documentId }) => documentId),
    'Organizations have members but no owner, so only the platform’s staff can manage them.',
    'Give one member of each the role "owner", in the admin panel or with the member service’s setRole.'
  );
}
