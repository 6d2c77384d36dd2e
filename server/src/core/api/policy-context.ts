import { z } from 'zod';

/** What Strapi gives a policy: a copy of the request's context, or a GraphQL resolver's. */
export interface PolicyContext {
  state: { route?: unknown };
  params?: Record<string, string | undefined>;
  args?: Record<string, unknown>;
}

/** The `validator` of a policy, with which Strapi checks each route's config at start-up. */
export const configValidator =
  (policy: string, schema: z.ZodType) =>
  (config: unknown): void => {
    const { error } = schema.safeParse(config);
    if (error) throw new Error(`The config of ${policy} is wrong: ${z.prettifyError(error)}`);
  };
