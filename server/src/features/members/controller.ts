import { isDocumentId, toRowId } from '../../common/ids';
import { dataOf } from '../../core/api/envelope';
import { getService } from '../../core/api/get-service';
import { answerList } from '../../core/api/paging';
import { currentScope } from '../../core/context/scope';
import { groupIdsIn } from '../../core/ownership/group-tree';
import type { RequestContext } from '../../strapi/app/request';
import type { Query } from '../../strapi/database/sql';
import type { AccountInput, MemberInput, RoleInput } from '../../types';
import { accountInputOf } from './accounts';
import { accessibleGroup, memberNotFound } from './manage';
import { allMemberships } from './members';
import { accessibleOrganization } from './remove';

/**
 * `:userId` is an account's documentId, or the numeric id of a Users & Permissions account. It is
 * looked up among the members of the groups that `groups` narrows a query to.
 */
async function accountInPath(
  { params: { userId }, state }: RequestContext,
  groups: () => Promise<(query: Query) => Query>
): Promise<AccountInput> {
  const { caller } = currentScope();
  // Skip the lookup for the caller's own id. In an inactive organization the group is refused,
  // but members must still be able to leave.
  if (caller.kind === 'user' && [String(caller.id), state.user?.documentId].includes(userId))
    return { user: caller.id };
  const narrow = await groups();
  const candidates = await allMemberships((query) =>
    narrow(query).where((account) =>
      account
        .where('a.id', toRowId(userId) ?? 0)
        .orWhereIn('a.document_id', [userId].filter(isDocumentId))
    )
  );
  const found = candidates.find(
    ({ id, documentId, kind }) =>
      documentId === userId || (kind === 'user' && String(id) === userId)
  );
  if (!found) throw memberNotFound();
  return accountInputOf(found);
}

async function memberInPath(ctx: RequestContext): Promise<MemberInput> {
  const userGroup: string = ctx.params.id;
  const account = await accountInPath(ctx, async () => {
    const { id } = await accessibleGroup(userGroup);
    return (query) => query.where('g.id', id);
  });
  return { userGroup, ...account };
}

export const member = {
  async me(): Promise<object> {
    return { data: { organizations: await getService('member').mine() } };
  },

  find(ctx: RequestContext): Promise<object> {
    return answerList(getService('member'), { userGroup: ctx.params.id }, ctx.query);
  },

  async update(ctx: RequestContext): Promise<object> {
    const { role, customRole } = dataOf<RoleInput>(ctx);
    return {
      data: await getService('member').setRole({ ...(await memberInPath(ctx)), role, customRole }),
    };
  },

  async delete(ctx: RequestContext): Promise<void> {
    await getService('member').remove(await memberInPath(ctx));
    ctx.status = 204;
  },

  async removeFromOrganization(ctx: RequestContext): Promise<void> {
    const organization: string = ctx.params.id;
    const account = await accountInPath(ctx, async () => {
      const id = await accessibleOrganization(organization);
      return (query) => query.whereIn('g.id', groupIdsIn(id));
    });
    await getService('member').removeFromOrganization({ organization, ...account });
    ctx.status = 204;
  },
};
