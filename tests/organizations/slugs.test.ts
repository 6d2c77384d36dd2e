import { servedBy, types } from '../sites/naming-app';
import { useApp } from '../support/app';
import { exportOf, importInto } from '../support/archives';
import { at } from '../support/screens';
import { siteOf } from '../support/sites';

const ORGANIZATIONS = 'multi-tenant/organizations';

const app = useApp({
  types,
  server: { url: 'https://backend.sites.test' },
  config: {
    selfService: true,
    rootDomains: ['sites.test', 'eu.sites.test'],
    defaultOrganization: 'main',
    hosts: { 'www.shop.sites.test': 'partner', 'home.test': 'main' },
    invitations: { link: 'https://portal.sites.test/join?token={token}' },
  },
});

const signUp = async (data) => (await app.user()).post(ORGANIZATIONS, { name: 'New', ...data });
const rename = ({ owner, documentId }, slug) =>
  owner.put(`${ORGANIZATIONS}/${documentId}`, { slug });

async function expectHeldBack(slug) {
  const { data } = await signUp({ name: slug });
  const other = await siteOf(app, `${slug}-other`);

  expect(data.slug).toBe(`${slug}-2`);
  expect([(await signUp({ slug })).code, (await rename(other, slug)).code]).toEqual([
    'SLUG_TAKEN',
    'SLUG_TAKEN',
  ]);
}

it.each(['backend', 'portal', 'shop', 'eu', 'main', 'partner'])(
  'keeps "%s", which the configuration uses, from tenants',
  expectHeldBack
);

it('keeps a slug for the organization that gave it up, until staff reassign it', async () => {
  const [acme, globex] = [await siteOf(app, 'acme'), await siteOf(app, 'globex')];
  await rename(acme, 'acme-inc');

  await expectHeldBack('acme');
  expect((await rename(acme, 'acme')).data.slug).toBe('acme');
  expect((await rename(globex, 'acme-inc')).code).toBe('SLUG_TAKEN');
  const staff = await app.admin({ actions: 'super' });
  await staff.update(at(globex), { slug: 'acme-inc' });
  expect((await globex.owner.read('multi-tenant/current')).slug).toBe('acme-inc');
});

it('keeps a purged organization’s slug and documentId for its archive', async () => {
  const { documentId } = await siteOf(app, 'initech');
  const { file } = await exportOf(app, { documentId });
  await app.service('organization', 'purge', { organization: documentId });

  await expectHeldBack('initech');
  expect((await signUp({ slug: documentId })).code).toBe('SLUG_TAKEN');
  expect((await importInto(app, file)).organization.slug).toBe('initech');
});

it('lets an organization keep the app’s host as its slug, but not answer there', async () => {
  const [main, old] = [await siteOf(app, 'main'), await siteOf(app, 'backend')];
  for (const { owner, slug } of [main, old]) await owner.create('posts', { name: slug });
  const Host = 'backend.sites.test';

  expect((await rename(old, 'backend')).status).toBe(200);
  expect(await servedBy(app, { Host })).toBe('main');
  expect(await servedBy(app, { Host, 'X-Tenant-ID': 'backend' })).toBe('backend');

  // `hosts` says where the default site is, so an unverified domain is no longer taken for it.
  await old.owner.create('multi-tenant/domains', { hostname: 'waiting.test' });
  expect(await servedBy(app, { Host, Origin: 'https://waiting.test' })).toBe(404);
  expect(await servedBy(app, { Host, Origin: 'https://home.test' })).toBe('main');
});
