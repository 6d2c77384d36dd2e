import { Webhook } from 'standardwebhooks';

import { ORGANIZATION } from '../support/fixtures';
import { scoped } from '../support/schemas';
import { at, MANAGE, READ } from '../support/screens';
import { useSharedApp } from '../support/shared-app';
import { useDns } from '../support/sites';
import {
  addWebhook,
  allowAddresses,
  answering,
  attempted,
  deliveriesOf,
  newSite,
  pathOf,
  sendTest,
  useReceivers,
  WEBHOOKS,
} from './support';

const app = useSharedApp(scoped);
const dns = useDns(app);
const receive = useReceivers();

beforeEach(() => allowAddresses(app, '127.0.0.1'));

const everyRequest = (caller, list, one, delivery, data) => [
  () => caller.get(list, { organization: data.organization }),
  () => caller.post(list, data),
  () => caller.put(one, { name: 'Mine' }),
  () => caller.post(`${one}/secret`),
  () => caller.post(`${one}/test`),
  () => caller.get(`${one}/deliveries`),
  () => caller.post(`${one}/deliveries/${delivery.documentId}/resend`),
  () => caller.delete(one),
];

async function outcomes(requests) {
  const all = [];
  for (const send of requests) all.push(await send().then(({ code, status }) => code ?? status));
  return all;
}

describe('managing an organization’s webhooks', () => {
  it('is for its owners alone', async () => {
    const { owner, group, documentId: organization } = await newSite(app);
    const receiver = await receive();
    const webhook = await addWebhook(owner, receiver);
    const delivery = await sendTest(owner, webhook);
    const data = { organization, name: 'Mine', url: receiver.url, events: ['entry.create'] };
    const tryAs = (caller) =>
      outcomes(everyRequest(caller, WEBHOOKS, pathOf(webhook), delivery, data));

    for (const [caller, code] of [
      [(await newSite(app)).owner, 'NOT_FOUND'],
      [await app.user(await app.group('Team', { parent: group }), 'manager'), 'ROLE_TOO_LOW'],
      [await app.user(group, 'viewer'), 'ROLE_TOO_LOW'],
      [await app.token(group, 'member'), 'ROLE_TOO_LOW'],
      [await app.token(), 'TOKEN_NOT_BOUND'],
      [app.visitor.in(organization), 'SIGN_IN_REQUIRED'],
    ])
      expect(await tryAs(caller)).toEqual(Array(8).fill(code));

    expect(await tryAs(owner)).toEqual([200, 201, 200, 200, 200, 200, 200, 204]);
    expect(await owner.read(WEBHOOKS)).toMatchObject([{ name: 'Mine', enabled: true }]);
  });

  it('needs the owner’s role and the admin permission in the panel', async () => {
    const [site, other] = [await newSite(app), await newSite(app)];
    const receiver = await receive();
    const webhook = await addWebhook(site.owner, receiver);
    const delivery = await sendTest(site.owner, webhook);
    const data = { name: 'Mine', url: receiver.url, events: ['entry.create'] };
    async function tryAs({ group }, role, actions, list = at(site, 'webhooks')) {
      const admin = await app.admin({ group, role, actions });
      return outcomes(everyRequest(admin, list, `${list}/${webhook.documentId}`, delivery, data));
    }

    expect(await tryAs(other, 'owner', [READ, MANAGE])).toEqual(Array(8).fill('NOT_FOUND'));
    expect((await tryAs(other, 'owner', [READ, MANAGE], at(other, 'webhooks'))).slice(2)).toEqual(
      Array(6).fill('NOT_FOUND')
    );
    expect(await tryAs(site, 'manager', [READ, MANAGE])).toEqual(Array(8).fill('ROLE_TOO_LOW'));
    expect(await tryAs(site, 'owner', [READ])).toEqual([200, 403, 403, 403, 403, 200, 403, 403]);
    expect(await tryAs(site, 'owner', [READ, MANAGE])).toEqual(Array(8).fill(200));
  });

  it('resends no delivery of another webhook', async () => {
    const [{ owner }, rival] = [await newSite(app), (await newSite(app)).owner];
    const receiver = await receive();
    const webhook = await addWebhook(owner, receiver);
    await sendTest(owner, webhook);
    const delivery = await attempted(owner, webhook);

    const path = pathOf(await addWebhook(rival, receiver), `/deliveries/${delivery.documentId}`);
    expect((await rival.post(`${path}/resend`)).code).toBe('NOT_FOUND');
    expect(await deliveriesOf(owner, webhook)).toEqual([delivery]);
  });

  it('shows a secret once, and to no lifecycle subscriber or log', async () => {
    const { owner } = await newSite(app);
    const receiver = await receive();
    await app.run((strapi) => {
      globalThis.seen = [];
      globalThis.unsubscribe = strapi.db.lifecycles.subscribe(({ model, params, result }) => {
        if (model.uid.endsWith('.webhook')) globalThis.seen.push({ params, result });
      });
    });
    const webhook = await addWebhook(owner, receiver);
    const { secret } = await owner.create(pathOf(webhook, '/secret'));
    const later = [
      await owner.update(pathOf(webhook), { name: 'New' }),
      await owner.read(WEBHOOKS),
    ];
    await sendTest(owner, webhook);
    const [{ body, headers }] = await receiver.got(1);
    await owner.delete(pathOf(webhook));
    const seen = await app.run(() => (globalThis.unsubscribe(), globalThis.seen));

    expect(new Webhook(secret).verify(body, headers).type).toBe('webhook.test');
    expect(() => new Webhook(webhook.secret).verify(body, headers)).toThrow('No matching');
    expect(seen).not.toEqual([]);
    expect(JSON.stringify([later, seen, body, headers, app.log])).not.toContain('whsec_');
  });

  it('refuses bad input, and an eleventh webhook', async () => {
    const { owner } = await newSite(app);
    const good = { name: 'Deploy', url: (await receive()).url, events: ['entry.create'] };

    for (const bad of [
      { name: ' ' },
      { name: 'a\0' },
      { url: `${good.url}\0` },
      { url: `${good.url}${'a'.repeat(2048)}` },
      { events: [] },
      { events: ['admin.auth.success'] },
      { secret: 'whsec_mine' },
      { readableTypes: null },
    ])
      expect([bad, (await owner.post(WEBHOOKS, { ...good, ...bad })).code]).toEqual([
        bad,
        'INVALID_INPUT',
      ]);
    expect((await owner.delete(`${WEBHOOKS}/%00`)).status).toBe(404);

    const answers = await Promise.all(Array.from({ length: 12 }, () => owner.post(WEBHOOKS, good)));
    expect(answers.flatMap(({ code }) => code ?? [])).toEqual(Array(2).fill('LIMIT_REACHED'));
  });

  it('is read-only during maintenance', async () => {
    const { owner, documentId } = await newSite(app);
    const webhook = await addWebhook(owner, await receive());
    await app.documents(ORGANIZATION, 'update', { documentId, data: { state: 'maintenance' } });

    expect((await owner.delete(pathOf(webhook))).code).toBe('ORGANIZATION_IN_MAINTENANCE');
    expect(await owner.read(WEBHOOKS)).toHaveLength(1);
  });
});

// The receiver on 127.0.0.2 stands for an internal service, and 127.0.0.1 for a public host.
describe('a webhook’s URL', () => {
  const codeFor = async (owner, url) =>
    (await owner.post(WEBHOOKS, { name: 'Deploy', url, events: ['entry.create'] })).code;

  it('cannot be on loopback unless the app allows it', async () => {
    const { owner } = await newSite(app);
    const { url, port } = await receive();
    await allowAddresses(app);

    for (const refused of [url, `http://localhost:${port}`, `http://a.localhost:${port}`])
      expect(await codeFor(owner, refused)).toBe('WEBHOOK_URL_REFUSED');
    await allowAddresses(app, '127.0.0.0/31');
    expect(await codeFor(owner, url)).toBeUndefined();
  });

  it('cannot name a private address in another way', async () => {
    const { owner } = await newSite(app);
    const [open, { port }] = [await receive(), await receive(undefined, '127.0.0.2')];
    dns.addresses.set('inside.test', ['127.0.0.2']).set('both.test', ['127.0.0.1', '127.0.0.2']);
    const hosts = [
      '127.0.0.2',
      '2130706434',
      '0x7f.2',
      '[::ffff:127.0.0.2]',
      '127.0.0.1@127.0.0.2',
    ];
    hosts.push('inside.test', 'both.test', 'missing.test');
    const urls = hosts.map((host) => `http://${host}:${port}`);
    const webhook = await addWebhook(owner, open);

    for (const url of [...urls, `ftp://127.0.0.1:${open.port}`, 'no URL']) {
      const codes = [await codeFor(owner, url), (await owner.put(pathOf(webhook), { url })).code];
      expect([url, ...codes]).toEqual([url, 'WEBHOOK_URL_REFUSED', 'WEBHOOK_URL_REFUSED']);
    }
  });

  it('is checked again before each request', async () => {
    const { owner } = await newSite(app);
    const inside = await receive(undefined, '127.0.0.2');
    dns.addresses.set('moving.test', ['127.0.0.2']);
    await allowAddresses(app, '127.0.0.2');
    const webhook = await addWebhook(owner, { url: `http://moving.test:${inside.port}` });
    await sendTest(owner, webhook);
    expect((await attempted(owner, webhook)).status).toBe('delivered');

    await allowAddresses(app, '127.0.0.1');
    await sendTest(owner, webhook);

    expect(await attempted(owner, webhook)).toMatchObject({ status: 'failed', failure: 'address' });
    expect(inside.requests.map(({ headers }) => headers.host)).toEqual([
      `moving.test:${inside.port}`,
    ]);
  });

  it('leads nowhere else by a redirect', async () => {
    const { owner } = await newSite(app);
    const inside = await receive(undefined, '127.0.0.2');
    const webhook = await addWebhook(
      owner,
      await receive(answering(307, { location: inside.url }))
    );
    await sendTest(owner, webhook);

    expect(await attempted(owner, webhook)).toMatchObject({
      status: 'failed',
      responseStatus: 307,
    });
    expect(inside.requests).toEqual([]);
  });
});
