import { dataOf } from '../../core/api/envelope';
import { getService } from '../../core/api/get-service';
import { currentScope } from '../../core/context/scope';
import type { RequestContext } from '../../strapi/app/request';
import type { MemberInput, Role } from '../../types';
import { memberNotFound } from './manage';

/** `:userId` is an account's documentId, or the numeric id of a Users & Permissions account. */
async function memberInPath({ params, state }: RequestContext): Promise<MemberInput> {
  const userGroup: string = params.id;
  const { caller } = currentScope();
  // Skip the member list for the caller's own id. In an inactive organization the list is refused,
  // but members must still be able to leave.
  if (caller.kind === 'user' && [String(caller.id), state.user?.documentId].includes(params.userId))
    return { userGroup, user: caller.id };
  const found = (await getService('member').list({ userGroup })).find(
    ({ id, documentId, kind }) =>
      documentId === params.userId || (kind === 'user' && String(id) === params.userId)
  );
  if (!found) throw memberNotFound();
  return found.kind === 'user' ? { userGroup, user: found.id } : { userGroup, adminUser: found.id };
}

export const member = {
  async me(): Promise<object> {
    return { data: { organizations: await getService('member').mine() } };
  },

  async find(ctx: RequestContext): Promise<object> {
    return { data: await getService('member').list({ userGroup: ctx.params.id }) };
  },

  async update(ctx: RequestContext): Promise<object> {
    const { role } = dataOf<{ role: Role }>(ctx);
    return { data: await getService('member').setRole({ ...(await memberInPath(ctx)), role }) };
  },

  async delete(ctx: RequestContext): Promise<void> {
    await getService('member').remove(await memberInPath(ctx));
    ctx.status = 204;
  },
};
