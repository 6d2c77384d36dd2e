import { readFileSync } from 'node:fs';
import { join } from 'node:path';

import { useApp } from '../support/app';
import { runScript } from '../support/command';
import { ROOT } from '../support/database';
import { uniqueName } from '../support/fixtures';
import { describeOnce } from '../support/once';
import { clientFrom, faultsIn, operationsIn } from '../support/openapi-client';

const TENANT = 'X-Tenant-ID';
const STRAPI = join(ROOT, 'node_modules/@strapi/strapi/bin/strapi.js');

const files = {
  // Strapi's command runs only in a package that depends on it.
  'package.json': JSON.stringify({
    name: 'test-app',
    version: '0.0.0',
    dependencies: { '@strapi/strapi': '*', '@strapi/plugin-users-permissions': '*' },
    strapi: { telemetryDisabled: true },
  }),
  'config/api.js': { rest: { strictParams: true } },
  'src/index.js': {
    register({ strapi }) {
      // Strapi does not start if a route declares a parameter of this name too.
      strapi.contentAPI.addQueryParams({ organization: { schema: (z) => z.string().optional() } });
      strapi.contentType('plugin::multi-tenant.user-group').attributes.floor = { type: 'integer' };
    },
  },
};

describeOnce('the OpenAPI document', () => {
  const app = useApp({
    config: { selfService: true, webhooks: { allowedAddresses: ['127.0.0.1'] } },
    files,
  });
  let document, operations, call;

  beforeAll(async () => {
    const output = join(app.folder, 'openapi.json');
    const result = await runScript(app, STRAPI, ['openapi', 'generate', '--output', output]);
    if (result.status !== 0) throw new Error(result.stdout + result.stderr);
    document = JSON.parse(readFileSync(output, 'utf8'));
    operations = operationsIn(document);
    call = await clientFrom(document, app);
  });

  async function signUp(user) {
    const founder = user ?? (await app.user());
    const { status, data } = await call(
      founder,
      'POST /organizations',
      {},
      { name: uniqueName('Initech') }
    );
    expect(status).toBe(201);
    return { founder, organization: data, id: data.userGroups[0].documentId };
  }

  const namesIn = (label, place) =>
    operations[label].parameters.filter((it) => it.in === place).map(({ name }) => name);

  it('gives every route its path parameters and one answer for success', async () => {
    const labels = await app.run((strapi) =>
      strapi
        .plugin('multi-tenant')
        .routes['content-api'].routes.map(
          ({ method, path }) => `${method} ${path.replace(/:(\w+)/g, '{$1}')}`
        )
    );

    expect(Object.keys(operations).sort()).toEqual(labels.sort());
    for (const label of labels) {
      const successes = Object.keys(operations[label].responses).filter((code) => code < 300);
      expect([label, namesIn(label, 'path'), successes.length]).toEqual([
        label,
        label.match(/(?<={)\w+/g) ?? [],
        1,
      ]);
    }
  });

  it('takes a client from sign-up to working together', async () => {
    const { founder, organization, id } = await signUp();
    const colleague = await app.user();
    const input = { email: colleague.email, userGroup: id };

    const invited = await call(founder, 'POST /invitations', {}, input);
    const pending = await call(founder, 'GET /invitations', { userGroup: id });
    const { token } = invited.data;
    const accepted = await call(colleague, 'POST /invitations/accept', {}, { token });
    const me = await call(colleague, 'GET /me');
    const members = await call(colleague, 'GET /user-groups/{id}/members', { id });

    expect([invited.status, pending.data.length, accepted.data.role]).toEqual([201, 1, 'member']);
    expect(me.data.organizations).toMatchObject([{ slug: organization.slug, role: 'member' }]);
    expect(members.data.map(({ email }) => email)).toEqual([null, colleague.email]);

    const [path, seat] = ['/user-groups/{id}/members/{userId}', { id, userId: colleague.id }];
    const refused = await call(colleague, `PUT ${path}`, seat, { role: 'owner' });
    const promoted = await call(founder, `PUT ${path}`, seat, { role: 'manager' });
    const left = await call(colleague, `DELETE ${path}`, seat);
    expect([refused.code, promoted.data.role, left.status]).toEqual([
      'ROLE_TOO_LOW',
      'manager',
      204,
    ]);
  });

  it('describes organizations and groups, with an attribute that the app adds', async () => {
    const { founder, organization, id: parent } = await signUp();
    const own = { id: organization.documentId };
    const group = await call(founder, 'POST /user-groups', {}, { name: 'Web', parent, floor: 2 });
    const id = group.data.documentId;
    const page = { populate: '*', sort: 'name' };

    const answers = [
      await call(founder, 'GET /organizations', page),
      await call(founder, 'GET /organizations/{id}', { ...own, fields: ['name'] }),
      await call(founder, 'PUT /organizations/{id}', own, { settings: { theme: 'dark' } }),
      await call(founder, 'GET /user-groups', page),
      await call(founder, 'GET /user-groups/{id}', { id, populate: 'parent' }),
      await call(founder, 'PUT /user-groups/{id}', { id }, { floor: 3 }),
      await call(founder, 'DELETE /user-groups/{id}', { id }),
      await call(founder, 'DELETE /organizations/{id}', own),
      await call(founder, 'POST /organizations/{id}/purge', own, { confirm: organization.slug }),
    ];

    expect([group.status, group.data.floor]).toEqual([201, 2]);
    expect(answers.map(({ status, code }) => code ?? status)).toEqual([
      ...[200, 200, 200, 200, 200, 200, 204],
      ...['NOT_EMPTY', 200],
    ]);
  });

  it('describes resending, revoking and domains', async () => {
    const { founder, organization, id: userGroup } = await signUp();
    const input = { email: 'someone@example.test', userGroup };
    const invitation = {
      id: (await call(founder, 'POST /invitations', {}, input)).data.documentId,
    };
    const added = await call(founder, 'POST /domains', {}, { hostname: 'shop.example.test' });
    const domain = { id: added.data.documentId };
    // Verified already, so that no name server is asked.
    await app.documents('plugin::multi-tenant.domain', 'update', {
      documentId: domain.id,
      data: { verifiedAt: new Date().toISOString() },
    });

    const answers = [
      added,
      await call(founder, 'POST /invitations/{id}/resend', invitation),
      await call(founder, 'DELETE /invitations/{id}', invitation),
      await call(founder, 'POST /domains/{id}/verify', domain),
      await call(founder, 'PUT /domains/{id}', domain, { primary: true }),
      await call(founder, 'GET /domains', { organization: organization.documentId }),
      await call(app.visitor, 'GET /domains/check', { domain: 'shop.example.test' }),
      await call(founder, 'DELETE /domains/{id}', domain),
    ];

    expect(answers.map(({ status }) => status)).toEqual([201, 200, 204, 200, 200, 200, 200, 204]);
  });

  it('describes webhooks', async () => {
    const { founder } = await signUp();
    const input = { name: 'Deploy', url: `${app.url}/_health`, events: ['entry.publish'] };
    const added = await call(founder, 'POST /webhooks', {}, input);
    const webhook = { id: added.data.documentId };
    const test = await call(founder, 'POST /webhooks/{id}/test', webhook);
    const delivery = { ...webhook, delivery: test.data.documentId };

    const answers = [
      await call(founder, 'GET /webhooks'),
      await call(founder, 'PUT /webhooks/{id}', webhook, { enabled: false }),
      await call(founder, 'POST /webhooks/{id}/secret', webhook),
      await call(founder, 'GET /webhooks/{id}/deliveries', webhook),
      await call(founder, 'POST /webhooks/{id}/deliveries/{delivery}/resend', delivery),
      await call(founder, 'DELETE /webhooks/{id}', webhook),
    ];

    expect(answers.map(({ status }) => status)).toEqual([200, 200, 200, 200, 200, 204]);
  });

  it('lets a client name the organization', async () => {
    const { founder } = await signUp();
    const { slug } = (await signUp(founder)).organization;

    const listed = await call(founder, 'GET /organizations', { [TENANT]: slug });
    const site = await call(app.visitor, 'GET /current', { [TENANT]: slug });

    expect([listed.data, site.data]).toMatchObject([[{ slug }], { slug }]);
  });

  it('leaves the header out only where it has no effect', async () => {
    const { founder, organization, id: userGroup } = await signUp();
    const lost = (await app.user()).in('nowhere');
    const invited = await call(founder, 'POST /invitations', {}, { email: lost.email, userGroup });

    const other = await signUp();
    const unwanted = await call(
      other.founder,
      'POST /invitations',
      {},
      { email: lost.email, userGroup: other.id }
    );

    const requests = {
      'POST /organizations': [{}, { name: 'Hooli' }],
      'GET /me/invitations': [],
      'POST /invitations/{id}/decline': [{ id: unwanted.data.documentId }],
      'POST /invitations/accept': [{}, { token: invited.data.token }],
      'GET /me': [],
      'GET /domains/check': [{ domain: `${organization.slug}.localhost` }],
    };

    expect(
      Object.keys(operations)
        .filter((label) => !namesIn(label, 'header').includes(TENANT))
        .sort()
    ).toEqual(Object.keys(requests).sort());
    for (const [label, request] of Object.entries(requests))
      expect([label, (await call(lost, label, ...request)).code]).toEqual([label, undefined]);
  });

  it.each([
    ['invitations', { email: 'a@example.test' }],
    ['invitations', { email: 'a@example.test', userGroup: 'x', role: 'king' }],
    ['invitations', { email: 'a@example.test', userGroup: 'x', kind: 'adminUser' }],
    ['invitations/accept', { token: '' }],
    ['domains', { hostname: 'example.test', primary: true }],
  ])('rules out what POST /%s refuses: %j', async (path, data) => {
    const user = await app.user();

    expect((await user.post(`multi-tenant/${path}`, data)).code).toBe('INVALID_INPUT');
    expect(faultsIn(document, operations[`POST /${path}`].requestBody, { data })).not.toEqual([]);
  });

  it('is the same from a running app, whose routes stay as they were', async () => {
    const { before, paths, after } = await app.run((strapi) => {
      const routes = () => JSON.stringify(strapi.plugin('multi-tenant').routes['content-api']);
      const before = routes();
      const { paths } = process.mainModule.require('@strapi/openapi').generate(strapi).document;
      return { before, paths, after: routes() };
    });

    expect(operationsIn({ paths })).toEqual(operations);
    expect(after).toBe(before);
  });
});
