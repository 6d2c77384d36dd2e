import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { useApp } from '../support/app';
import { ROOT } from '../support/database';
import { ORGANIZATION, uniqueName } from '../support/fixtures';
import { useInbox } from '../support/inbox';
import { relation, text, uid } from '../support/schemas';
import { siteOf } from '../support/sites';
import { message, useModel } from './model';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');

const blocks = [...read('docs/recipes.md').matchAll(/^```js\n(\/\/ (\S+)\n.*?)^```/gms)];
const post = JSON.parse(read('playground/src/api/post/content-types/post/schema.json'));

const app = useApp({
  config: { strict: true, users: true },
  graphql: true,
  types: {
    category: { attributes: { name: text } },
    post: {
      tenancy: post.pluginOptions['multi-tenant'],
      ...post.options,
      attributes: {
        ...post.attributes,
        // For the portal to keep to itself.
        memo: { ...text, private: true },
        author: relation('manyToOne', 'plugin::users-permissions.user'),
      },
    },
  },
  files: Object.fromEntries(blocks.map(([, code, path]) => [path, code])),
});
const inbox = useInbox(app);

const DRAFT = { status: 'draft' };
const newSite = () => siteOf(app, uniqueName('site'));
const draftsOf = (site) => site.owner.read('posts', { ...DRAFT, sort: 'id' });
const setState = ({ documentId }, state) =>
  app.documents(ORGANIZATION, 'update', { documentId, data: { state } });

const send = (path, body) => app.visitor.send('POST', path, { body });
const register = (username, email = `${username}@example.test`, more = {}) =>
  send('auth/local/register', { username, email, password: 'a-long-password', ...more });

describe('an organization on sign-up', () => {
  const organizationsOf = async (jwt) =>
    (await app.visitor.with({ Authorization: `Bearer ${jwt}` }).read('multi-tenant/me'))
      .organizations;

  it('makes each new account the owner of its own, in REST and GraphQL', async () => {
    const { body } = await register('ada');
    const { data } = await app.visitor.graphql(`
      mutation {
        register(input: { username: "bob", email: "bob@example.test", password: "a-password" }) {
          jwt
        }
      }
    `);

    expect(await organizationsOf(body.jwt)).toMatchObject([{ name: 'ada', role: 'owner' }]);
    expect(await organizationsOf(data.register.jwt)).toMatchObject([
      { name: 'bob', role: 'owner' },
    ]);
  });

  it('creates none for a refused sign-up', async () => {
    await register('taken');
    const before = await app.documents(ORGANIZATION, 'count', {});

    expect((await register('taken')).status).toBe(400);
    expect((await register('greedy', undefined, { entitlements: {} })).status).toBe(400);
    expect(await app.documents(ORGANIZATION, 'count', {})).toBe(before);
  });

  it('keeps no account whose organization is refused', async () => {
    expect((await register('    ', 'blank@example.test')).code).toBe('INVALID_INPUT');
    expect((await register('blank')).status).toBe(200);
  });
});

describe('joining by the domain of a confirmed address', () => {
  let acme;
  const mapTo = (userGroup) =>
    app.run((strapi, userGroup) => {
      strapi.config.get('email-domains')[0].userGroup = userGroup;
    }, userGroup);
  const requireConfirmation = (on) =>
    app.run(async (strapi, on) => {
      const store = strapi.store({ type: 'plugin', name: 'users-permissions', key: 'advanced' });
      await store.set({ value: { ...(await store.get()), email_confirmation: on } });
    }, on);

  beforeEach(async () => {
    acme = await newSite();
    await mapTo(acme.group.documentId);
    await requireConfirmation(true);
  });
  afterAll(() => requireConfirmation(false));

  const mailedToken = () => /confirmation=(\w+)/.exec(inbox.at(-1).text)[1];
  const confirm = async (token) =>
    (
      await fetch(`${app.url}/api/auth/email-confirmation?confirmation=${token}`, {
        redirect: 'manual',
      })
    ).status;
  const joined = async () =>
    (await app.service('member', 'list', { userGroup: acme.group.documentId }))
      .filter(({ role }) => role !== 'owner')
      .map(({ email, role }) => [email, role]);

  /** An account that can sign in, and has a confirmation pending. */
  async function pendingUser() {
    await requireConfirmation(false);
    const user = await app.user();
    const change = async (body) =>
      expect((await user.send('PUT', `users/${user.id}`, { body })).status).toBe(200);
    await change({ confirmed: false });
    const askForMail = (email) => send('auth/send-email-confirmation', { email });
    await askForMail(user.email);
    return { change, askForMail };
  }

  it('adds the account when it confirms, and not before', async () => {
    await register('carol', 'Carol@Acme.test');
    expect(await joined()).toEqual([]);

    expect(await confirm(mailedToken())).toBe(302);
    expect(await joined()).toEqual([['carol@acme.test', 'member']]);
  });

  it('adds it in GraphQL too', async () => {
    await register('dan', 'dan@acme.test');
    await app.visitor.graphql(
      `mutation { emailConfirmation(confirmation: "${mailedToken()}") { jwt } }`
    );

    expect(await joined()).toEqual([['dan@acme.test', 'member']]);
  });

  it.each(['eve@notacme.test', 'eve@acme.test.example.test'])('leaves out %s', async (email) => {
    await register(uniqueName('eve'), email);

    expect([await confirm(mailedToken()), await joined()]).toEqual([302, []]);
  });

  it('leaves out an account that is confirmed unasked, and refuses a wrong token', async () => {
    await requireConfirmation(false);
    const { body } = await register('fay', 'fay@acme.test');

    expect([body.user.confirmed, await confirm('wrong'), await joined()]).toEqual([true, 400, []]);
  });

  it('does not take a token that was mailed to an earlier address', async () => {
    const { change } = await pendingUser();
    await change({ email: 'gus@acme.test' });

    expect([await confirm(mailedToken()), await joined()]).toEqual([302, []]);
  });

  it('does not take a token that the user chose', async () => {
    const { change, askForMail } = await pendingUser();
    await change({ email: 'hal@acme.test' });
    await askForMail('hal@acme.test');
    await change({ confirmationToken: 'chosen' });

    expect([await confirm('chosen'), await joined()]).toEqual([302, []]);
  });

  it('still confirms when the group is gone', async () => {
    await mapTo('gone');
    await register('ivy', 'ivy@acme.test');

    expect(await confirm(mailedToken())).toBe(302);
    expect(app.log).toContain('could not join by its domain');
  });
});

describe('a job for each tenant', () => {
  it('gives each active tenant a digest of its own posts, past one that fails', async () => {
    const sites = [await newSite(), await newSite(), await newSite(), await newSite()];
    const [first, failing, inactive, last] = sites;
    for (const site of sites) await site.owner.create('posts', { title: site.slug });
    // With two root groups, a new entry has to name one.
    await app.group('Second root', { organization: failing });
    await setState(inactive, 'inactive');

    await app.run((strapi) =>
      strapi.cron.jobs.find(({ name }) => name === 'weeklyDigest').job.invoke()
    );

    await setState(inactive, 'active');
    const digests = [];
    for (const site of sites) digests.push((await draftsOf(site)).slice(1).map(({ body }) => body));
    expect(digests).toEqual([[first.slug], [], [], [last.slug]]);
    expect(app.log).toContain(`The digest of ${failing.slug} failed`);
  });

  it('would be refused without its scope', async () => {
    await expect(app.documents(uid('post'), 'findMany', {})).rejects.toMatchObject({
      details: { code: 'SCOPE_REQUIRED' },
    });
  });
});

describe('a portal over all tenants’ public posts', () => {
  let open, frozen;
  beforeAll(async () => {
    await app.run((strapi) =>
      strapi
        .plugin('multi-tenant')
        .service('scope')
        .runUnscoped(() => strapi.db.query('api::post.post').deleteMany())
    );
    [open, frozen] = [await newSite(), await newSite()];
    const closed = await newSite();
    for (const { owner, slug } of [open, frozen, closed]) {
      const data = { title: slug, slug: 'news', memo: 'Private', author: owner.id };
      const { documentId } = await owner.create('posts', data);
      await owner.update(`posts/${documentId}`, { title: 'Edited' }, DRAFT);
      await owner.create('posts', { title: 'Draft' }, DRAFT);
    }
    await setState(frozen, 'maintenance');
    await setState(closed, 'inactive');
  });

  it('shows published posts, without drafts, inactive tenants, private fields or people', async () => {
    expect(await app.visitor.read('portal')).toEqual(
      [frozen, open].map(({ name, slug }) => ({
        title: slug,
        slug: 'news',
        publishedAt: expect.any(String),
        organization: { name, slug },
      }))
    );
  });

  it('answers the same whatever the caller asks for', async () => {
    const query = { ...DRAFT, populate: '*', filters: { memo: 'Other' }, sort: 'id' };

    expect(await open.owner.in(open).read('portal', query)).toEqual(
      await app.visitor.read('portal')
    );
  });

  it('takes a page, and refuses a malformed one', async () => {
    expect(await app.visitor.read('portal', { page: 2 })).toEqual([]);
    expect((await app.visitor.get('portal', { page: -1 })).status).toBe(400);
  });
});

describe('drafts from a language model', () => {
  const API_KEY = 'dummy-api-key';
  const BRIEFS = 'playground/scripts/briefs.example.json';
  const model = useModel();
  const briefs = JSON.parse(read(BRIEFS));

  async function newTenant() {
    const site = await newSite();
    const { headers } = await app.token(site.group, 'contributor');
    return { ...site, token: headers.Authorization.replace('Bearer ', '') };
  }

  let acme, globex;
  beforeEach(async () => {
    [acme, globex] = [await newTenant(), await newTenant()];
  });

  function runScript(variables = {}) {
    const file = join(app.folder, 'briefs.json');
    const own = [acme, globex].map(({ slug }, index) => ({ ...briefs[index], organization: slug }));
    writeFileSync(file, JSON.stringify(own));
    // Nothing is inherited, so that no real key or address gets in.
    const env = {
      HOME: app.folder,
      ANTHROPIC_BASE_URL: model.url,
      ANTHROPIC_API_KEY: API_KEY,
      ANTHROPIC_MODEL: 'a-model',
      STRAPI_URL: app.url,
      ACME_TOKEN: acme.token,
      GLOBEX_TOKEN: globex.token,
      ...variables,
    };
    const script = join(ROOT, 'playground/scripts/draft-posts.mjs');
    return new Promise((resolve) => {
      execFile(process.execPath, [script, file], { env }, (error, stdout, stderr) =>
        resolve({ code: error ? error.code : 0, output: stdout + stderr })
      );
    });
  }

  const slugsOf = async (site) => (await draftsOf(site)).map(({ slug }) => slug);
  const saved = async () => [await slugsOf(acme), await slugsOf(globex)];
  const [ACME_SLUGS, GLOBEX_SLUGS] = briefs.map(({ topics }) => Object.keys(topics));

  it('saves each tenant’s posts as its drafts, with only the model’s title and body', async () => {
    const extras = { slug: 'other', userGroup: globex.group.documentId, publishedAt: new Date() };
    model.answers = [message({ title: 'Anvils', body: 'Heavy.', ...extras })];

    expect(await runScript()).toMatchObject({ code: 0 });
    expect(await saved()).toEqual([ACME_SLUGS, GLOBEX_SLUGS]);
    expect((await draftsOf(acme))[0]).toMatchObject({ title: 'Anvils', body: 'Heavy.' });
    expect(await app.visitor.in(acme).read('posts')).toEqual([]);
  });

  it('sends the chosen model one brief at a time, and no token', async () => {
    await runScript();

    const sensitive = [briefs[0].brief, briefs[1].brief, acme.token, globex.token];
    const heldBy = (request) => sensitive.filter((text) => JSON.stringify(request).includes(text));
    expect(model.requests.map((request) => [request.model, ...heldBy(request)])).toEqual(
      [0, 0, 1].map((index) => ['a-model', briefs[index].brief])
    );
  });

  it('drafts nothing twice, also after a post was published and edited', async () => {
    await runScript();
    const path = `posts/${(await draftsOf(acme))[0].documentId}`;
    await acme.owner.update(path, { title: 'Published' });
    await acme.owner.update(path, { slug: 'renamed' }, DRAFT);
    const before = await saved();

    expect(await runScript()).toMatchObject({ code: 0 });
    expect([await saved(), model.requests.length]).toEqual([before, 3]);
  });

  const good = { title: 'Anvils', body: 'Heavy.' };
  it.each([
    ['is cut off', message(good, 'max_tokens'), 'max_tokens'],
    ['is a refusal', message(good, 'refusal'), 'refusal'],
    ['is not JSON', message('Here you are!'), 'not JSON'],
    ['has no body', message({ title: 'Anvils' }), 'no usable'],
    ['has too long a title', message({ ...good, title: 'A'.repeat(256) }), 'no usable'],
    ['is an error', { error: { message: `Bad key ${API_KEY}` } }, 'Bad key ***'],
  ])('saves nothing for a tenant when an answer %s, and goes on', async (_, answer, reason) => {
    model.answers = [message(good), answer];

    expect(await runScript()).toEqual({ code: 1, output: expect.stringContaining(reason) });
    expect(await saved()).toEqual([[], GLOBEX_SLUGS]);
  });

  it('saves nothing with another tenant’s token', async () => {
    const { code, output } = await runScript({ ACME_TOKEN: globex.token });

    expect([code, output]).toEqual([1, expect.stringContaining('403')]);
    expect(await saved()).toEqual([[], GLOBEX_SLUGS]);
  });

  it('keeps a malformed token out of its output', async () => {
    const { code, output } = await runScript({ ACME_TOKEN: `${acme.token}\nmore` });

    expect([code, output]).toEqual([1, expect.not.stringContaining(acme.token)]);
  });
});
