import { type Action, currentGrant, evenIfInactive } from '../../core/api/screens';
import type { Grant } from '../../core/context/access';
import { currentAccess } from '../../core/context/current-access';
import { assertIsTenant } from '../../core/policy/authorize';
import type { RequestContext } from '../../strapi/app/request';
import { inactiveGrants } from '../organizations/inactive';
import { isBeingPurged } from './marks';

/** A purge closes the organization to its owners too, who must still be able to finish it. */
export async function unfinishedPurges(): Promise<Grant[]> {
  const unfinished: Grant[] = [];
  for (const grant of await inactiveGrants()) {
    if (grant.role === 'owner' && (await isBeingPurged(grant.organization.documentId)))
      unfinished.push(grant);
  }
  return unfinished;
}

/** As `inOrganization`, but also for an owner who has yet to finish its purge. */
export const untilPurged = (work: (grant: Grant, ctx: RequestContext) => unknown): Action =>
  evenIfInactive(async (ctx) => {
    const access = await currentAccess();
    const [unfinished] = access.refusal ? await unfinishedPurges() : [];
    if (!unfinished) assertIsTenant(access);
    return work(unfinished ?? (await currentGrant()), ctx);
  });
