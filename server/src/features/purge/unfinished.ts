import { type Action, currentGrant, evenIfInactive } from '../../core/api/screens';
import type { Grant } from '../../core/context/access';
import { currentReach } from '../../core/context/reach';
import { assertAdmitted } from '../../core/policy/permit';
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
    const reach = await currentReach();
    const [unfinished] = reach.refusal ? await unfinishedPurges() : [];
    if (!unfinished) assertAdmitted(reach);
    return work(unfinished ?? (await currentGrant()), ctx);
  });
