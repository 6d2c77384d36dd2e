import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';

import { ORGANIZATION, PLUGIN_ID } from '../../common/uids';
import { request } from './operations';
import { ISOLATED, type Probe, type Setting } from './setting';
import { leak, type Verdict } from './verdicts';

const PATIENCE_MS = 30_000;

/** `heard` fills with the bodies that arrive at `url`. */
async function check(setting: Setting, url: string, heard: string[]): Promise<Verdict> {
  const { strapi, service, world, origin } = setting;
  const [own, other] = [world.rightful, world.other].map((one) => one.organization.documentId);
  const allow = (allowedAddresses: string[]): unknown =>
    strapi.config.set(`plugin::${PLUGIN_ID}.webhooks`, { allowedAddresses });
  const values = { name: 'Verify', url, events: [`${PLUGIN_ID}.organization.update`] };
  const create = (): Promise<{ documentId: string }> =>
    service('webhook').create({ ...values, organization: own });

  allow([]);
  if (await create().catch(() => undefined))
    return leak('A webhook could go to a private address.');
  allow(['127.0.0.1']);
  const { documentId: webhook } = await create();

  const prefix = strapi.config.get('api.rest.prefix', '/api');
  const deliveries = `${origin}${prefix}/${PLUGIN_ID}/webhooks/${webhook}/deliveries`;
  if ((await request('GET', deliveries, world.other.headers)).ok)
    return leak('Another organization’s owner could read a webhook’s deliveries.');

  for (const documentId of [other, own])
    await strapi.db.query(ORGANIZATION).update({ where: { documentId }, data: { name: webhook } });
  const deadline = Date.now() + PATIENCE_MS;
  while (heard.length === 0 && Date.now() < deadline) await sleep(20);
  await service('webhook').remove({ webhook });
  if (heard.some((body) => body.includes(other)))
    return leak('A webhook got another organization’s event.');
  if (heard.length === 0) throw new Error('A webhook did not get its own organization’s event.');
  return ISOLATED;
}

const webhooks: Probe = async (setting) => {
  const heard: string[] = [];
  const receiver = createServer(async (incoming, response) => {
    heard.push(await text(incoming).catch(String));
    response.end();
  });
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  const { port } = receiver.address() as AddressInfo;
  return check(setting, `http://127.0.0.1:${port}`, heard).finally(() => receiver.close());
};

export const webhookProbes: Record<string, Probe> = { webhooks };
