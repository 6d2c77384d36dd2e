import { dataOf } from '../../core/api/envelope';
import { getService } from '../../core/api/get-service';
import type { RequestContext } from '../../strapi/app/request';
import type { CustomRole } from '../../types';

export const updateFromRequest = (ctx: RequestContext): Promise<CustomRole> =>
  getService('role').update({ ...dataOf<object>(ctx), customRole: ctx.params.id });

export const role = {
  async find(ctx: RequestContext): Promise<object> {
    return { data: await getService('role').list(ctx.query) };
  },

  async create(ctx: RequestContext): Promise<object> {
    const data = await getService('role').create(dataOf(ctx));
    ctx.status = 201;
    return { data };
  },

  async update(ctx: RequestContext): Promise<object> {
    return { data: await updateFromRequest(ctx) };
  },

  async delete(ctx: RequestContext): Promise<void> {
    await getService('role').remove({ customRole: ctx.params.id });
    ctx.status = 204;
  },
};
