import { NO_OWNER } from '../../common/owner';
import { currentAccess } from '../../core/context/current-access';
import { assertIsTenant, assertMayChange } from '../../core/policy/authorize';
import type { Organization } from '../../types';
import { organizationById, requireOrganization } from '../organizations/groups';
import { unfinishedPurges } from './unfinished';

/**
 * Returns the organization if the caller is platform staff or one of its owners, or else throws.
 */
export async function requirePurgeable(documentId: string): Promise<Organization> {
  const access = await currentAccess();
  if (access.platform) return requireOrganization(documentId);
  for (const { organization } of await unfinishedPurges())
    if (organization.documentId === documentId) return organizationById(organization.id);

  assertIsTenant(access);
  const organization = await requireOrganization(documentId);
  assertMayChange(access, { ...NO_OWNER, organization: organization.id }, 'owner', 'organization');
  return organization;
}
