import { dataOf } from '../../core/api/envelope';
import { getService } from '../../core/api/get-service';
import { answerList } from '../../core/api/paging';
import type { RequestContext } from '../../strapi/app/request';

export const inPath = (ctx: RequestContext): { webhook: string } => ({ webhook: ctx.params.id });

export const webhook = {
  async find(ctx: RequestContext): Promise<object> {
    return { data: await getService('webhook').list(ctx.query) };
  },

  async create(ctx: RequestContext): Promise<object> {
    const data = await getService('webhook').create(dataOf(ctx));
    ctx.status = 201;
    return { data };
  },

  async update(ctx: RequestContext): Promise<object> {
    return { data: await getService('webhook').update({ ...dataOf(ctx), ...inPath(ctx) }) };
  },

  async delete(ctx: RequestContext): Promise<void> {
    await getService('webhook').remove(inPath(ctx));
    ctx.status = 204;
  },

  async rotateSecret(ctx: RequestContext): Promise<object> {
    return { data: await getService('webhook').rotateSecret(inPath(ctx)) };
  },

  async sendTest(ctx: RequestContext): Promise<object> {
    return { data: await getService('webhook').sendTest(inPath(ctx)) };
  },

  findDeliveries(ctx: RequestContext): Promise<object> {
    const service = getService('webhook');
    return answerList(
      {
        list: (input) => service.listDeliveries(input),
        count: (input) => service.countDeliveries(input),
      },
      inPath(ctx),
      ctx.query
    );
  },

  async resend(ctx: RequestContext): Promise<object> {
    const { delivery } = ctx.params;
    return { data: await getService('webhook').resend({ ...inPath(ctx), delivery }) };
  },
};
