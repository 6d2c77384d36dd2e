import { isRecord } from '../../common/collections';
import type { RequestContext } from '../../strapi/app/request';
import { refusal } from '../../strapi/host/errors';

/** The `data` of a request body. The service that receives it checks its contents. */
export function dataOf<Expected = Record<string, unknown>>(ctx: RequestContext): Expected {
  const { body } = ctx.request as { body?: unknown };
  if (isRecord(body) && isRecord(body.data)) return body.data as Expected;
  throw refusal('INVALID_INPUT', 'The request body must be JSON of the form { "data": { … } }.');
}
