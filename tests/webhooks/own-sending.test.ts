import { join } from 'node:path';

import { Webhook } from 'standardwebhooks';

import { useApp, withApp } from '../support/app';
import { ORGANIZATION } from '../support/fixtures';
import { statementsOf } from '../support/queries';
import { text, userGroup } from '../support/schemas';
import {
  addWebhook,
  answering,
  attempted,
  deliveriesOf,
  hanging,
  newSite,
  pathOf,
  sendTest,
  setColumns,
  until,
  useReceivers,
  WEBHOOKS,
} from './support';

const options = {
  types: { post: { tenancy: { scoped: true }, attributes: { name: text, userGroup } } },
  config: { webhooks: { allowedAddresses: ['127.0.0.1'] } },
};
const app = useApp(options);
const receive = useReceivers();

const [MINUTE, DAY] = [60_000, 24 * 60 * 60_000];

async function listening(respond) {
  const [site, receiver] = [await newSite(app), await receive(respond)];
  const webhook = await addWebhook(site.owner, receiver);
  return { ...site, receiver, webhook, write: () => site.owner.create('posts', { name: 'News' }) };
}

/** Another organization's delivery, for which the sender looks at all that are due. */
async function roundTrip() {
  const { owner, webhook, write } = await listening();
  await write();
  expect((await attempted(owner, webhook)).status).toBe('delivered');
}

const resend = (owner, webhook, { documentId }) =>
  owner.create(pathOf(webhook, `/deliveries/${documentId}/resend`));

const waitOf = (delivery) => new Date(delivery.nextAttemptAt) - new Date(delivery.lastAttemptAt);

describe('a delivery that fails', () => {
  it('is retried under the same id, after a longer wait each time', async () => {
    const { owner, webhook, receiver, write } = await listening(answering(500));
    await write();
    const second = await attempted(owner, webhook, 2);

    expect(second).toMatchObject({ status: 'pending', attempts: 2, responseStatus: 500 });
    expect(waitOf(second)).toBeGreaterThan(4 * MINUTE);

    receiver.respond = answering(204);
    await resend(owner, webhook, second);
    const third = await attempted(owner, webhook, 3);
    expect(third).toMatchObject({ status: 'delivered', responseStatus: 204, nextAttemptAt: null });
    expect(receiver.requests.map(({ headers }) => headers['webhook-id'])).toEqual(
      Array(3).fill(third.documentId)
    );
  });

  it('waits as long as the receiver asks, up to a day', async () => {
    const { owner, webhook, write } = await listening(answering(429, { 'retry-after': '1e99' }));
    await write();

    expect(Math.round(waitOf(await attempted(owner, webhook)) / MINUTE)).toBe(DAY / MINUTE);
  });

  it('turns the webhook off after the last retry, or if the receiver is gone', async () => {
    const [dead, gone] = [await listening(answering(500)), await listening(answering(410))];
    for (const { write } of [dead, gone]) await write();
    await setColumns(app, await attempted(dead.owner, dead.webhook), { attempts: 9, due_at: 0 });
    await roundTrip();

    for (const [{ owner, webhook, write }, attempts] of [
      [dead, 10],
      [gone, 1],
    ]) {
      expect((await attempted(owner, webhook, attempts)).status).toBe('failed');
      expect(await owner.read(WEBHOOKS)).toMatchObject([{ enabled: false }]);
      await write();
      await roundTrip();
      expect(await deliveriesOf(owner, webhook)).toHaveLength(1);
    }
  });

  it('says that there was no answer', async () => {
    const { owner, webhook } = await listening((response) => response.destroy());
    await sendTest(owner, webhook);

    expect(await attempted(owner, webhook)).toMatchObject({
      status: 'failed',
      failure: 'connection',
    });
  });

  it.each(['inactive', 'maintenance'])('waits while its organization is %s', async (state) => {
    const own = await listening(answering(503, { 'retry-after': '3600' }));
    const setState = (state) =>
      app.documents(ORGANIZATION, 'update', { documentId: own.documentId, data: { state } });
    await own.write();
    const delivery = await attempted(own.owner, own.webhook);
    await setState(state);
    await setColumns(app, delivery, { due_at: 0 });
    await roundTrip();
    expect(own.receiver.requests).toHaveLength(1);

    await setState('active');
    await roundTrip();
    await own.receiver.got(2);
  });
});

describe('a receiver that hangs', () => {
  it('holds up no write and no other organization, and is cut off', async () => {
    const { owner, receiver, write } = await listening(hanging);
    for (let count = 1; count < 6; count += 1) await addWebhook(owner, receiver);
    for (let count = 0; count < 3; count += 1) await write();
    await receiver.got(4);
    await roundTrip();

    expect(receiver.requests.map(({ response }) => response.closed)).toEqual(Array(4).fill(false));

    const all = await owner.read(WEBHOOKS);
    await until(async () => {
      const deliveries = await Promise.all(all.map((one) => deliveriesOf(owner, one)));
      return deliveries.flat().some(({ failure }) => failure === 'timeout');
    });
    await until(() => receiver.requests[0].response.closed);
    for (const one of all) await owner.delete(pathOf(one));
  });

  it('in the middle of its answer is not waited for', async () => {
    const { owner, webhook, receiver } = await listening((response) => response.write('More…'));
    await sendTest(owner, webhook);

    expect((await attempted(owner, webhook)).status).toBe('delivered');
    await until(() => receiver.requests[0].response.closed);
  });
});

it('adds no statement to a write’s request', async () => {
  const { write, receiver } = await listening();
  const statements = await statementsOf(app, () => write().then(() => receiver.got(1)));

  expect(statements.filter((sql) => sql.includes('webhook'))).toEqual([]);
});

it('keeps webhooks in an archive, out of a copy and off in staging, and purges them', async () => {
  const { owner, documentId: organization, slug, webhook, receiver, write } = await listening();
  await write();
  await attempted(owner, webhook);
  const file = join(app.folder, 'hooks.tar.gz');
  await app.service('transfer', 'export', { organization, file });

  const copy = await app.service('organization', 'provision', {
    name: 'Copy',
    template: organization,
  });
  expect(await app.service('webhook', 'list', { organization: copy.documentId })).toEqual([]);

  await app.service('organization', 'purge', { organization, confirm: slug });
  const left = await app.run(
    (strapi, where) =>
      Promise.all(
        ['webhook', 'webhook-delivery'].map((type) =>
          strapi.db.query(`plugin::multi-tenant.${type}`).count({ where })
        )
      ),
    { organization }
  );
  expect(left).toEqual([0, 0]);

  await app.service('transfer', 'import', { file });
  await write();
  const [, { body, headers }] = await receiver.got(2);
  expect(new Webhook(webhook.secret).verify(body, headers).data.entry.name).toBe('News');

  await app.service('organization', 'purge', { organization, confirm: slug });
  await app.service('transfer', 'import', { file, members: false });
  expect(await app.service('webhook', 'list', { organization })).toMatchObject([
    { enabled: false },
  ]);
});

it('sends each delivery once from two instances', async () => {
  const { owner, webhook, receiver } = await listening();
  await withApp({ ...options, database: app.database, permissions: false }, async (second) => {
    await second.start();
    for (let round = 0; round < 15; round += 1)
      for (const client of [owner, owner.on(second)]) await client.create('posts', { name: 'Hi' });
    await until(async () => {
      const deliveries = await deliveriesOf(owner, webhook);
      return deliveries.filter(({ status }) => status === 'delivered').length === 30;
    });
  });

  expect(receiver.requests).toHaveLength(30);
});

it('goes on after a restart, and prunes old deliveries', async () => {
  const { owner, webhook, receiver, write } = await listening();
  await write();
  await setColumns(app, await attempted(owner, webhook), { queued_at: Date.now() - 15 * DAY });
  receiver.respond = hanging;
  await write();
  await receiver.got(2);
  receiver.respond = answering(200);

  await app.run((strapi) => strapi.plugin('multi-tenant').destroy({ strapi }));
  await app.start();

  const delivery = await attempted(owner, webhook);
  expect(delivery).toMatchObject({ status: 'delivered', attempts: 1 });
  expect(await deliveriesOf(owner, webhook)).toEqual([delivery]);
});

it('takes over the delivery of an instance that died, once its claim has run out', async () => {
  const { owner, webhook, receiver, write } = await listening(hanging);
  await write();
  await receiver.got(1);
  receiver.respond = answering(200);
  await app.start();
  await roundTrip();
  expect(receiver.requests).toHaveLength(1);

  await setColumns(app, (await deliveriesOf(owner, webhook))[0], { claimed_until: Date.now() });
  await roundTrip();

  expect((await attempted(owner, webhook)).status).toBe('delivered');
});
