import { Webhook } from 'standardwebhooks';

import { useApp } from '../support/app';
import { CLIENT } from '../support/database';
import { text, userGroup } from '../support/schemas';
import {
  addWebhook,
  answering,
  attempted,
  newSite,
  sendTest,
  setColumns,
  useReceivers,
} from '../webhooks/support';
import { detach, useDestinations } from './detaching';

const app = useApp({
  types: { post: { tenancy: { scoped: true }, attributes: { name: text, userGroup } } },
  config: { privateFiles: false, webhooks: { allowedAddresses: ['127.0.0.1'] } },
});
const places = useDestinations();
const receive = useReceivers();

it('leaves a detached organization’s pending deliveries to the new app', async () => {
  const [site, other] = [await newSite(app), await newSite(app)];
  const receiver = await receive(answering(503, { 'retry-after': '3600' }));
  const webhook = await addWebhook(site.owner, receiver);
  const staying = await addWebhook(other.owner, await receive());
  await site.owner.create('posts', { name: 'News' });
  const delivery = await attempted(site.owner, webhook);
  const destination = await places.database(CLIENT);
  const { status, stderr } = await detach(app, site, destination);
  if (status !== 0) throw new Error(stderr);

  await setColumns(app, delivery, { due_at: 0 });
  await sendTest(other.owner, staying);
  await attempted(other.owner, staying);
  expect(receiver.requests).toHaveLength(1);

  const moved = await places.app(app, destination).start();
  const ids = { webhook: webhook.documentId, delivery: delivery.documentId };
  await moved.service('webhook', 'resend', ids);
  const [, { body, headers }] = await receiver.got(2);
  expect(new Webhook(webhook.secret).verify(body, headers).data.entry.name).toBe('News');
}, 240_000);
