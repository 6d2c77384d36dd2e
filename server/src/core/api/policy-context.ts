/** What Strapi gives a policy: a copy of the request's context, or a GraphQL resolver's. */
export interface PolicyContext {
  state: { route?: unknown };
  params?: Record<string, string | undefined>;
  args?: Record<string, unknown>;
}
