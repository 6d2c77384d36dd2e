import { NO_OWNER } from '../../common/owner';
import { currentReach } from '../../core/context/reach';
import { assertAdmitted, assertMayChange } from '../../core/policy/permit';
import type { Organization } from '../../types';
import { organizationById, requireOrganization } from '../organizations/groups';
import { unfinishedPurges } from './unfinished';

/** The organization, if the caller is the platform's staff or its owner. */
export async function requirePurgeable(documentId: string): Promise<Organization> {
  const reach = await currentReach();
  if (reach.platform) return requireOrganization(documentId);
  for (const { organization } of await unfinishedPurges())
    if (organization.documentId === documentId) return organizationById(organization.id);

  assertAdmitted(reach);
  const organization = await requireOrganization(documentId);
  assertMayChange(reach, { ...NO_OWNER, organization: organization.id }, 'owner', 'organization');
  return organization;
}
