import { once } from 'node:events';
import { request } from 'node:http';

import dns2 from 'dns2';

/** A request with headers that `fetch` does not let a caller set, such as `Host`. */
export async function rawRequest(app, path, headers = {}, method = 'GET') {
  const [response] = await once(request(app.url, { path, headers, method }).end(), 'response');
  const text = Buffer.concat(await response.toArray()).toString();
  const body = response.headers['content-type']?.includes('json') ? JSON.parse(text) : text;
  const { statusCode: status, headers: answered } = response;
  return { status, headers: answered, body, data: body.data, code: body.error?.details?.code };
}

/**
 * A name server on loopback, not started yet. `records` are TXT records, and `addresses` A records.
 * Names in `broken` get a server failure, and those in `silent` no answer.
 */
export function dnsServer() {
  const { Packet } = dns2;
  const dns = {
    servers: [],
    records: new Map(),
    addresses: new Map(),
    broken: new Set(),
    silent: new Set(),
  };
  const server = dns2.createUDPServer((query, send) => {
    const answer = Packet.createResponseFromRequest(query);
    const [{ name, type }] = query.questions;
    if (dns.silent.has(name.toLowerCase())) return;
    const zone = { [Packet.TYPE.TXT]: dns.records, [Packet.TYPE.A]: dns.addresses }[type];
    const values = zone?.get(name.toLowerCase()) ?? [];
    answer.header.ra = 1;
    if (values.length === 0) answer.header.rcode = dns.broken.has(name.toLowerCase()) ? 2 : 3;
    for (const data of values)
      answer.answers.push({ name, type, class: Packet.CLASS.IN, ttl: 0, data, address: data });
    send(answer);
  });
  dns.start = async () => {
    await server.listen(0, '127.0.0.1');
    dns.servers.push(`127.0.0.1:${server.address().port}`);
  };
  dns.stop = () => void server.close();
  dns.publish = ({ verification: { name, value } }) =>
    dns.records.set(name, [...(dns.records.get(name) ?? []), value]);
  /** Adds a domain as `owner`, publishes its record and verifies it. */
  dns.verified = async (owner, hostname) => {
    const claim = await owner.create('multi-tenant/domains', { hostname });
    dns.publish(claim);
    return owner.create(`multi-tenant/domains/${claim.documentId}/verify`);
  };
  return dns;
}

/**
 * A name server that becomes the `dnsServers` of `app`. Without `app`, `servers` is filled before
 * any `useApp` that is called after this.
 */
export function useDns(app) {
  const dns = dnsServer();
  beforeAll(async () => {
    await dns.start();
    await app?.run((strapi, servers) => {
      strapi.config.get('plugin::multi-tenant').dnsServers = servers;
    }, dns.servers);
  });
  afterAll(dns.stop);
  return dns;
}

/** An organization with its root `group` and a signed-in `owner`. */
export async function siteOf(app, slug, data = {}) {
  const organization = await app.organization(slug, { slug, ...data });
  const group = await app.group(slug, { organization });
  return { ...organization, group, owner: await app.user(group, 'owner') };
}
