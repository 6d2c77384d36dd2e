import { given, ONE, organization, OWN, page, SEARCH } from './support';

/** The app itself is the receiver. */
const values = (w) => ({ name: 'Deploy', url: `${w.app.url}/_health`, events: ['media.delete'] });

/** Leaves the tenant without webhooks, so that no case reaches the limit. */
async function emptied(w) {
  await w.app.run((strapi) => {
    strapi.config.get('plugin::multi-tenant').webhooks = { allowedAddresses: ['127.0.0.1'] };
  });
  await w.load('truncate tenancy_webhooks, tenancy_webhook_deliveries');
  return values(w);
}

/** A webhook with as many deliveries as the tenant has members. The first is `delivery1`. */
async function used(w) {
  const { documentId } = await w.app.service('webhook', 'create', {
    ...(await emptied(w)),
    organization,
  });
  await w.load(`insert into tenancy_webhook_deliveries
    (document_id, organization, webhook, event, payload, outcome, attempts, queued_at, claimed_until)
    select 'delivery' || n, '${organization}', '${documentId}', 'webhook.test', '{}', 'delivered', 1,
      ${Date.now()}, 0 from generate_series(1, ${w.size}) n`);
  return documentId;
}

const route = (job, more) => [job, async (w) => ({ id: await used(w), ...more })];
const method = (job, more) => [job, async (w) => given({ webhook: await used(w), ...more })];
const [change, delivery] = [{ name: 'Build' }, 'delivery1'];

const routesUnder = (path) => ({
  [`GET ${path}`]: route(ONE),
  [`POST ${path}`]: [ONE, async (w) => ({ data: await emptied(w) })],
  [`PUT ${path}/:id`]: route(ONE, { data: change }),
  [`DELETE ${path}/:id`]: route(SEARCH),
  [`POST ${path}/:id/secret`]: route(ONE),
  [`POST ${path}/:id/test`]: route(ONE),
  [`GET ${path}/:id/deliveries`]: route(ONE, { query: page }),
  [`POST ${path}/:id/deliveries/:delivery/resend`]: route(ONE, { delivery }),
});

export const webhooks = {
  ...routesUnder('/api/webhooks'),
  ...routesUnder(`${OWN}/webhooks`),
  'webhook.list': [ONE, given({ organization })],
  'webhook.create': [ONE, async (w) => given({ ...(await emptied(w)), organization })],
  'webhook.update': method(ONE, change),
  'webhook.remove': method(SEARCH),
  'webhook.rotateSecret': method(ONE),
  'webhook.sendTest': method(ONE),
  'webhook.listDeliveries': method(ONE, page),
  'webhook.countDeliveries': method(SEARCH),
  'webhook.resend': method(ONE, { delivery }),
};
