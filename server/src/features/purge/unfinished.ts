import { type Action, currentGrant, evenIfInactive } from '../../core/api/screens';
import type { Grant } from '../../core/context/access';
import { currentAccess } from '../../core/context/current-access';
import { assertIsTenant } from '../../core/policy/authorize';
import type { RequestContext } from '../../strapi/app/request';
import { inactiveGrants } from '../organizations/inactive';
import { isBeingPurged } from './marks';

/**
 * The caller's grants as an owner of partly deleted organizations. A purge makes the organization
 * inactive for its owners too, but they must still be able to finish the purge.
 */
export async function unfinishedPurges(): Promise<Grant[]> {
  const unfinished: Grant[] = [];
  for (const grant of await inactiveGrants()) {
    if (grant.role === 'owner' && (await isBeingPurged(grant.organization.documentId)))
      unfinished.push(grant);
  }
  return unfinished;
}

/** Like `inOrganization`, but also allows an owner whose purge is unfinished. */
export const untilPurged = (work: (grant: Grant, ctx: RequestContext) => unknown): Action =>
  evenIfInactive(async (ctx) => {
    const access = await currentAccess();
    const [unfinished] = access.refusal ? await unfinishedPurges() : [];
    if (!unfinished) assertIsTenant(access);
    return work(unfinished ?? (await currentGrant()), ctx);
  });
