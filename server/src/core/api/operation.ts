import { z } from 'zod';

import { documentId } from './input';
import type { CoreQuery } from '../../strapi/hooks/openapi';

/** What a content-API route takes and gives. */
export interface Operation {
  summary: string;
  path?: Record<string, z.ZodType>;
  query?: Record<string, z.ZodType>;
  coreQuery?: CoreQuery;
  /** `X-Tenant-ID` makes no difference to it. */
  ignoresTenant?: true;
  /** The `data` of the request's body. */
  input?: z.ZodType;
  /** The whole body of the answer. Without one, the status is 204. */
  answer?: z.ZodType;
  /** It answers with 201. */
  creates?: true;
}

/** By the route's handler. */
export type Operations = Record<string, Operation>;

export const byId = { id: documentId.describe('The documentId.') };

export const enveloped = (data: z.ZodType): z.ZodObject => z.object({ data });
