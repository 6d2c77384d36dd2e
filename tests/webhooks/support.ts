import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';

import { uniqueName } from '../support/fixtures';
import { siteOf } from '../support/sites';

export const WEBHOOKS = 'multi-tenant/webhooks';
export const pathOf = ({ documentId }, rest = '') => `${WEBHOOKS}/${documentId}${rest}`;

/** Calls `read` until it gives something. */
export async function until(read) {
  for (const end = Date.now() + 40_000; Date.now() < end; await sleep(30)) {
    const value = await read();
    if (value) return value;
  }
  throw new Error(`This never came true: ${read}`);
}

/** Gives a function that starts a receiver on loopback. Its `respond` can be replaced. */
export function useReceivers() {
  const servers = [];
  afterAll(() => servers.forEach((server) => server.close().closeAllConnections()));
  return async (respond = (response) => response.end(), host = '127.0.0.1') => {
    const receiver = { respond, requests: [] };
    const server = createServer(async (request, response) => {
      const body = await text(request);
      receiver.requests.push({ headers: request.headers, body, ...JSON.parse(body), response });
      receiver.respond(response);
    });
    servers.push(server);
    await once(server.listen(0, host), 'listening');
    const { port } = server.address();
    const got = (count) => until(() => receiver.requests.length >= count && receiver.requests);
    return Object.assign(receiver, { port, url: `http://${host}:${port}/hook`, got });
  };
}

export const answering = (status, headers) => (response) =>
  response.writeHead(status, headers).end();
export const hanging = () => undefined;

export const allowAddresses = (app, ...allowedAddresses) =>
  app.run((strapi, allowedAddresses) => {
    strapi.config.get('plugin::multi-tenant').webhooks = { allowedAddresses };
  }, allowedAddresses);

export const newSite = (app) => siteOf(app, uniqueName('site'));

export const addWebhook = (owner, { url }, events = ['entry.create']) =>
  owner.create(WEBHOOKS, { name: 'Deploy', url, events });

export const sendTest = (owner, webhook) => owner.create(pathOf(webhook, '/test'));

export const deliveriesOf = (owner, webhook) => owner.read(pathOf(webhook, '/deliveries'));

/** The newest delivery, once it has had this many attempts. */
export const attempted = (owner, webhook, attempts = 1) =>
  until(async () => {
    const [newest] = await deliveriesOf(owner, webhook);
    return newest?.attempts >= attempts && newest;
  });

/** Changes stored deliveries, in place of waiting for days. */
export const setColumns = (app, { documentId }, columns) =>
  app.run(
    (strapi, where, columns) =>
      strapi.db.getConnection('tenancy_webhook_deliveries').where(where).update(columns),
    { document_id: documentId },
    columns
  );
