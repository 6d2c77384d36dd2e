import { assertAdmitted, assertPlatform } from '../../../core/policy/permit';
import { currentReach } from '../../../core/context/reach';
import { currentScope, runIn } from '../../../core/context/scope';
import { isDocumentId } from '../../../common/ids';
import type { Grant } from '../../../core/context/access';
import { unfinishedPurges } from '../../organizations/inactive';
import { currentGrant } from '../reached';
import { refusal } from '../../../strapi/host/errors';
import type { RequestContext } from '../../../strapi/app/request';

type Work = (ctx: RequestContext) => unknown;

type Action = (ctx: RequestContext) => Promise<object>;

/** A scope of its own, so that the organization that the panel's switcher names has no say. */
const answer = (naming: string | undefined, work: () => unknown): Promise<object> =>
  runIn({ caller: currentScope().caller, naming, accountsOpen: false }, async () => ({
    data: (await work()) ?? null,
  }));

/** Runs across all of the caller's organizations. */
export const anywhere =
  (work: Work): Action =>
  (ctx) =>
    answer(undefined, () => work(ctx));

export const forStaff = (work: Work): Action =>
  anywhere(async (ctx) => {
    assertPlatform(await currentReach(), 'open this screen');
    return work(ctx);
  });

const notFound = (): Error =>
  refusal('NOT_FOUND', 'There is no such organization that you belong to. Check the address.');

/** As `inOrganization`, but also in an inactive one. For work that decides who may do it there. */
export const evenIfInactive =
  (work: Work): Action =>
  async (ctx) => {
    const { organization } = ctx.params;
    if (!isDocumentId(organization)) throw notFound();
    return answer(organization, async () => {
      if ((await currentReach()).refusal === 'NOT_A_MEMBER') throw notFound();
      return work(ctx);
    });
  };

/** Runs narrowed to the organization in the path, where no other one's groups or records exist. */
export const inOrganization = (work: Work): Action =>
  evenIfInactive(async (ctx) => {
    assertAdmitted(await currentReach());
    return work(ctx);
  });

/** As `inOrganization`, but also for an owner who has yet to finish its purge. */
export const untilPurged = (work: (grant: Grant, ctx: RequestContext) => unknown): Action =>
  evenIfInactive(async (ctx) => {
    const reach = await currentReach();
    const [unfinished] = reach.refusal ? await unfinishedPurges() : [];
    if (!unfinished) assertAdmitted(reach);
    return work(unfinished ?? (await currentGrant()), ctx);
  });
