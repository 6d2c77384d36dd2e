import { useApp } from '../support/app';
import { names } from '../support/client';
import { createCustomer, customerApp } from '../support/customer';
import { ORGANIZATION, uniqueName } from '../support/fixtures';
import { uid } from '../support/schemas';
import { bare } from '../support/uploads';
import { useCustomers } from './use-customers';

const app = useApp(customerApp);

const { shared, globex, everything } = useCustomers(app);

const urlOf = ({ documentId }) => `multi-tenant/organizations/${documentId}/purge`;
const purge = ({ documentId }, more) =>
  app.service('organization', 'purge', { organization: documentId, ...more });
const stateOf = async ({ documentId }) =>
  (await app.documents(ORGANIZATION, 'findOne', { documentId }))?.state;

/** A full customer, and what the app held before it came. Its people were there already. */
async function newCustomer() {
  const people = { owner: await app.user(), member: await app.user(), viewer: await app.user() };
  const token = await app.token();
  const before = await everything();
  const customer = await createCustomer(app, uniqueName('Acme'), shared, people);
  const userGroup = customer.team.documentId;
  await app.service('token', 'bind', { token: token.id, userGroup });
  await app.service('invitation', 'create', { email: 'new@example.test', userGroup });
  return { ...customer, before };
}

it('counts in a dry run, then deletes all that the organization owns and nothing else', async () => {
  const { organization, owner, before } = await newCustomer();
  const full = await everything();

  const plan = await purge(organization, { dryRun: true });

  expect(plan).toMatchObject({ groups: 2, members: 3, files: 2, folders: 1, sharedFiles: 0 });
  expect(plan.entries).toEqual({
    [uid('project')]: 3,
    [uid('task')]: 1,
    [uid('comment')]: 1,
    [uid('page')]: 1,
    [uid('homepage')]: 1,
    [uid('sample')]: 1,
  });
  expect(await everything()).toEqual(full);
  expect(await stateOf(organization)).toBe('active');

  expect(await purge(organization)).toEqual({ ...plan, dryRun: false });
  expect(await everything()).toEqual(before);
  expect((await owner.read('multi-tenant/me')).organizations).toEqual([]);
  expect(await globex.member.read('projects')).toHaveLength(3);
});

it('is open to the owner who gives the slug, and to no other tenant', async () => {
  const { organization, head, frontend, rival } = await app.acme();
  const owner = await app.user(head.group, 'owner');
  const confirmed = { confirm: organization.slug };
  const attempt = async (client, data = confirmed) =>
    (await client.post(urlOf(organization), data)).code;

  for (const data of [confirmed, { dryRun: true }]) {
    expect(await attempt(await app.user(head.group, 'manager'), data)).toBe('ROLE_TOO_LOW');
    expect(await attempt(await app.user(head.group, 'viewer'), data)).toBe('ROLE_TOO_LOW');
    expect(await attempt(frontend, data)).toBe('ROLE_TOO_LOW');
    expect(await attempt(await app.user(rival.group, 'owner'), data)).toBe('NOT_FOUND');
    expect(await attempt(app.visitor, data)).toBe('SIGN_IN_REQUIRED');
  }
  expect(await attempt(owner, {})).toBe('CONFIRMATION_REQUIRED');
  expect(await attempt(owner, { confirm: 'globex' })).toBe('CONFIRMATION_REQUIRED');
  expect(await attempt(owner, { dryRun: 'yes' })).toBe('INVALID_INPUT');
  expect((await owner.post(urlOf(organization), { dryRun: true })).data.groups).toBe(4);
  expect(await stateOf(organization)).toBe('active');

  expect((await owner.post(urlOf(organization), confirmed)).status).toBe(200);
  expect(await stateOf(organization)).toBeUndefined();
});

it.each([
  ['inactive', 'ORGANIZATION_INACTIVE'],
  ['maintenance', 'ORGANIZATION_IN_MAINTENANCE'],
])('refuses the owner of an organization that staff have set to %s', async (state, code) => {
  const organization = await app.organization(uniqueName('Held'), { state });
  const owner = await app.user(await app.group('Head', { organization }), 'owner');

  expect((await owner.post(urlOf(organization), { confirm: organization.slug })).code).toBe(code);
  expect(await purge(organization)).toMatchObject({ groups: 1 });
});

it('goes by the declared owner where SQL has left the stored one behind', async () => {
  const { organization, globex: other, head, rival } = await app.acme();
  const own = await head.create('projects', { name: 'Own' });
  const foreign = await rival.create('projects', { name: 'Foreign' });
  await app.database.use(async (db) => {
    const mark = ({ id }, owner) =>
      db('projects').where({ id }).update({ tenancy_organization_id: owner.id });
    await mark(own, other);
    await mark(foreign, organization);
  });

  await purge(organization);

  expect(names(await rival.read('projects'))).toEqual(['Foreign']);
  expect(await app.documents(uid('project'), 'findOne', { documentId: own.documentId })).toBeNull();
});

it('keeps ownerless files, and lists those that another provider stores', async () => {
  const { organization, head } = await app.acme();
  const [old] = (await head.upload('old.txt')).body;
  const stock = await app.run(async (strapi, id) => {
    const files = strapi.db.query('plugin::upload.file');
    await files.update({ where: { id }, data: { provider: 'retired' } });
    return files.create({ data: { name: 'stock', hash: 'stock', provider: 'local' } });
  }, old.id);
  await app.documents(uid('project'), 'create', {
    data: { userGroup: head.group.documentId, cover: stock.id },
  });

  expect(await purge(organization)).toMatchObject({
    files: 1,
    sharedFiles: 1,
    filesLeftInStorage: [bare(old.url)],
  });
  expect(
    await app.documents('plugin::upload.file', 'findOne', { documentId: stock.documentId })
  ).toMatchObject({ name: 'stock' });
});

it('stops where the storage fails, and finishes once it works again', async () => {
  const { organization, before } = await newCustomer();

  const failure = app.run(async (strapi, organization) => {
    const { provider } = strapi.plugin('upload');
    const original = provider.delete;
    provider.delete = () => Promise.reject(new Error('Out of order'));
    try {
      await strapi.plugin('multi-tenant').service('organization').purge({ organization });
    } finally {
      provider.delete = original;
    }
  }, organization.documentId);

  await expect(failure).rejects.toMatchObject({ details: { code: 'STORAGE_FAILED' } });
  await purge(organization);
  expect(await everything()).toEqual(before);
});

it('leaves the organization closed when it is killed, and lets the owner finish', async () => {
  const { organization, owner, member, before } = await newCustomer();
  const confirmed = { confirm: organization.slug };

  const killed = app.run(
    (strapi, organization) =>
      strapi
        .plugin('multi-tenant')
        .service('organization')
        .purge({
          organization,
          onProgress: ({ task }) => task === 'api::sample.sample' && process.kill(process.pid, 9),
        }),
    organization.documentId
  );
  await expect(killed).rejects.toThrow('Strapi exited');
  await app.start();

  const { entries } = await purge(organization, { dryRun: true });
  expect([entries[uid('task')], entries[uid('project')]]).toEqual([undefined, 3]);
  expect((await member.get('projects')).code).toBe('ORGANIZATION_INACTIVE');
  expect((await member.post(urlOf(organization), confirmed)).code).toBe('ORGANIZATION_INACTIVE');
  await expect(
    app.documents(ORGANIZATION, 'update', {
      documentId: organization.documentId,
      data: { state: 'active' },
    })
  ).rejects.toMatchObject({ details: { code: 'PURGE_UNFINISHED' } });

  expect((await owner.post(urlOf(organization), confirmed)).status).toBe(200);
  expect(await everything()).toEqual(before);
});
