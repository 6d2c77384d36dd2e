import type { LookupAddress } from 'node:dns';
import { Resolver } from 'node:dns/promises';
import { isIP } from 'node:net';

import { isWithin } from '../../common/hostname';
import { setting } from '../../config';
import { refusalAt } from '../../strapi/host/errors';

/**
 * This avoids `dns.lookup`, which takes one of Node's four pool threads for as long as a tenant's
 * name server hangs.
 */
async function addressesOf({ hostname }: URL): Promise<string[]> {
  const literal = hostname.replace(/^\[|\]$/g, '');
  if (isIP(literal)) return [literal];
  if (isWithin(hostname, 'localhost')) return ['127.0.0.1'];
  const resolver = new Resolver({ timeout: 2000, tries: 2 });
  const servers = setting('dnsServers');
  if (servers) resolver.setServers(servers);
  const answers = await Promise.allSettled([
    resolver.resolve4(hostname),
    resolver.resolve6(hostname),
  ]);
  return answers.flatMap((answer) => (answer.status === 'fulfilled' ? answer.value : []));
}

/**
 * The library checks an address only as it connects, and calls `filter` last. So an address is
 * allowed if it gets as far as the filter, which then stops the connection.
 */
async function isAllowed(address: string): Promise<boolean> {
  const { RequestFilteringHttpAgent } = await import('request-filtering-agent');
  let hasPassed = false;
  function filter(): false {
    hasPassed = true;
    return false;
  }
  const allowIPAddressList = [...setting('webhooks').allowedAddresses];
  new RequestFilteringHttpAgent({ allowIPAddressList, filter })
    .createConnection({ host: address, port: 0 }, () => undefined)
    .destroy();
  return hasPassed;
}

/** The IP addresses of a URL's host. There are none if even one of them is not allowed. */
export async function allowedAddressesOf(url: URL): Promise<LookupAddress[]> {
  const addresses = await addressesOf(url);
  for (const address of addresses) if (!(await isAllowed(address))) return [];
  return addresses.map((address) => ({ address, family: isIP(address) }));
}

export const isHttpUrl = (url: string): boolean =>
  URL.canParse(url) && ['http:', 'https:'].includes(new URL(url).protocol);

const refused = (message: string): Error =>
  refusalAt([{ attribute: 'url', message }], 'WEBHOOK_URL_REFUSED', message);

/** A missing name and a private one get the same error, so that neither reveals internal names. */
export async function assertAllowedUrl(url: string): Promise<void> {
  if (!isHttpUrl(url)) throw refused('Give a full URL that starts with https:// or http://.');
  if ((await allowedAddressesOf(new URL(url))).length === 0)
    throw refused('This URL does not lead to a public IP address. Check its host name.');
}
