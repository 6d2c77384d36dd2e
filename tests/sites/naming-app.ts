import { names } from '../support/client';
import { text, userGroup } from '../support/schemas';
import { rawRequest } from '../support/sites';

export const types = {
  post: { tenancy: { scoped: true, public: true }, attributes: { name: text, userGroup } },
  secret: { tenancy: { scoped: true }, attributes: { name: text, userGroup } },
  tag: { tenancy: { scoped: false }, attributes: { name: text } },
};

/** The slug of the organization whose posts are served, or the refusal's status. */
export async function servedBy(app, headers, path = '/api/posts') {
  const { data, status } = await rawRequest(app, path, headers);
  return data ? names(data).join() : status;
}
