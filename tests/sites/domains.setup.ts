import { uniqueName } from '../support/fixtures';
import { text, userGroup } from '../support/schemas';
import { useSharedApp } from '../support/shared-app';
import { rawRequest, siteOf, useDns } from '../support/sites';

export const app = useSharedApp({
  types: {
    post: { tenancy: { scoped: true, public: true }, attributes: { name: text, userGroup } },
  },
  config: {
    rootDomains: ['sites.test'],
    hosts: { 'fixed.test': 'fixed' },
  },
});

export const dns = useDns(app);

export const DOMAINS = 'multi-tenant/domains';
export const newHost = () => `${uniqueName('shop')}.test`;
export const verify = (caller, { documentId }) => caller.post(`${DOMAINS}/${documentId}/verify`);
export const primaries = async (owner) =>
  (await owner.read(DOMAINS)).filter(({ primary }) => primary).map(({ hostname }) => hostname);

export async function site() {
  const made = await siteOf(app, uniqueName('site'));
  await made.owner.create('posts', { name: made.slug });
  return made;
}

/** The slug of the organization whose posts a visitor gets. */
export const served = async (headers) =>
  (await rawRequest(app, '/api/posts', headers)).data?.[0].name;
