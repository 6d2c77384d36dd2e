import { dataOf } from '../../core/api/envelope';
import { getService } from '../../core/api/get-service';
import { parse } from '../../core/api/input';
import type { RequestContext } from '../../strapi/app/request';
import { refusal } from '../../strapi/host/errors';
import { checkInput, updateInput } from './inputs';

export const domain = {
  /** A reverse proxy calls this before it requests a certificate. It reads only the status code. */
  async check(ctx: RequestContext): Promise<object> {
    const known = await getService('site').findByHost(parse(checkInput, ctx.query).domain);
    if (known) return { data: { known: true } };
    throw refusal('NOT_FOUND', 'No organization has this domain. Add and verify it first.');
  },

  async find(ctx: RequestContext): Promise<object> {
    return { data: await getService('domain').list(ctx.query) };
  },

  async create(ctx: RequestContext): Promise<object> {
    const data = await getService('domain').add(dataOf(ctx));
    ctx.status = 201;
    return { data };
  },

  async verify(ctx: RequestContext): Promise<object> {
    return { data: await getService('domain').verify({ domain: ctx.params.id }) };
  },

  async update(ctx: RequestContext): Promise<object> {
    parse(updateInput, dataOf(ctx));
    return { data: await getService('domain').setPrimary({ domain: ctx.params.id }) };
  },

  async delete(ctx: RequestContext): Promise<void> {
    await getService('domain').remove({ domain: ctx.params.id });
    ctx.status = 204;
  },
};
