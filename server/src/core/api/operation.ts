import { z } from 'zod';

import type { CoreQuery } from '../../strapi/patches/openapi';
import { documentId } from './input';

/** What a content-API route takes and gives. */
export interface Operation {
  summary: string;
  path?: Record<string, z.ZodType>;
  query?: Record<string, z.ZodType>;
  coreQuery?: CoreQuery;
  /** The route ignores `X-Tenant-ID`. */
  ignoresTenant?: true;
  /** The `data` of the request's body. */
  input?: z.ZodType;
  /** The whole body of the answer. Without one, the status is 204. */
  answer?: z.ZodType;
  /** The media type of the answer, if that is a file in place of JSON. */
  file?: string;
  /** The route answers with status 201. */
  creates?: true;
}

/** By the route's handler. */
export type Operations = Record<string, Operation>;

export const byId = { id: documentId.describe('The documentId.') };

export const enveloped = (data: z.ZodType): z.ZodObject => z.object({ data });

type Filled<T> = T extends object ? { [Key in keyof T]-?: Filled<T[Key]> } : T;

/**
 * A type is assignable to one with an extra optional key, so the two are also compared with every
 * key required.
 */
type Same<A, B> = [A, B, Filled<A>, Filled<B>] extends [B, A, Filled<B>, Filled<A>] ? true : false;

/** `exactly<T>()(schema)` compiles only while the schema and the type agree, at every depth. */
export const exactly =
  <T>() =>
  <Schema extends z.ZodType>(
    schema: Schema & (Same<z.output<Schema>, T> extends true ? unknown : { differsFrom: T })
  ): Schema =>
    schema;

export const time = z.string().meta({ format: 'date-time' });
