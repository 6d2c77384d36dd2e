import { hostnameOfOrigin, toHostname, withoutPrefixes } from '../../common/hostname';
import { DOMAIN } from '../../common/uids';
import { setting } from '../../config';
import type { Scope } from '../../core/context/caller';
import { loadMemberships } from '../../core/context/memberships';
import { organizationLookups } from '../../core/context/memberships-sql';
import { hasEmptyHeader, selectorSources } from '../../core/context/request-selector';
import { TENANT_HEADER } from '../../core/context/scope';
import {
  type Decision,
  type Findings,
  type Identifier,
  selectorByKey,
  type TenantSelector,
  UNKNOWN,
} from '../../core/context/selector';
import type { RequestContext } from '../../strapi/app/request';
import { FALSE, quote, tableOf } from '../../strapi/database/sql';
import { STORE } from '../../strapi/database/store';
import { host } from '../../strapi/host/host';
import { formerDomainMark } from '../organizations/former-names';
import { hostRules, knowsOwnHost } from './host-rules';
import { namesNothing, orElse, selectorByHost } from './host-selectors';

/** Node reads a header as Latin-1, and a client that skips Punycode sends UTF-8. */
const asUtf8 = (header: string): string =>
  /[^ -~]/.test(header) ? Buffer.from(header, 'latin1').toString() : header;

const HOST_HEADERS = ['Host', 'X-Forwarded-Host', 'Origin'];

/** The slug or documentId from `/api/t/<key>`, and the tenant header as the client sent it. */
const paths = new WeakMap<object, { key: string; header: string }>();

/** Call for a request to `/api/t/<key>`, before its path is rewritten. */
export function nameByPath(request: RequestContext, key: string): void {
  const header = request.get(TENANT_HEADER).trim();
  paths.set(request, { key, header });
  // Put the key in the header, so that a cache that sees only the new path still tells tenants
  // apart.
  request.req.headers[TENANT_HEADER.toLowerCase()] =
    header && header !== key ? `${key}, ${header}` : key;
}

const hostOf = (request: RequestContext): string | undefined => toHostname(asUtf8(request.host));

const originOf = (request: RequestContext): string | undefined =>
  hostnameOfOrigin(asUtf8(request.get('Origin')));

function selectorByHostOrOrigin(request: RequestContext): TenantSelector {
  // No browser sends "=" in these headers. A cache that joins headers into a key could mistake such
  // a value for two headers.
  if (HOST_HEADERS.some((name) => request.get(name).includes('='))) return UNKNOWN;
  const [hostname, origin] = [hostOf(request), originOf(request)];
  const byHost = selectorByHost(hostname, hostRules());
  return origin === hostname ? byHost : orElse(byHost, selectorByHost(origin, hostRules()));
}

/**
 * The identifiers for this host name with each of the `hostPrefixes`, such as `www.`, before it.
 */
function prefixedHostIdentifiers(hostname: string): Identifier[] {
  const { prefixes, fixed } = hostRules();
  return prefixes.flatMap((prefix): Identifier[] => {
    const value = prefix + hostname;
    const key = fixed.get(value);
    if (key !== undefined) return selectorByKey(key).identifiers;
    return [
      { by: 'domain', value },
      { by: 'unverifiedDomain', value },
    ];
  });
}

/**
 * Identifiers that show that the request's host name is an unverified or former domain, where
 * `defaultOrganization` must not apply. Any owner can add any host name, so an unverified domain is
 * ignored if it could be the API's own host name.
 */
function foreignHostIdentifiers(
  request: RequestContext,
  { identifiers }: TenantSelector
): Identifier[] {
  const { own, prefixes } = hostRules();
  const origin = originOf(request);
  const visited = origin ?? hostOf(request);
  const isDecidable = visited !== hostOf(request) || knowsOwnHost();
  const unverified = visited && isDecidable ? withoutPrefixes(visited, prefixes) : [];
  const owned = own.flatMap((name) => withoutPrefixes(name, prefixes));
  return identifiers.flatMap(({ value }): Identifier[] =>
    owned.includes(value)
      ? []
      : [
          { by: 'storedMark', value: formerDomainMark(value) },
          ...(unverified.includes(value) ? [{ by: 'unverifiedDomain' as const, value }] : []),
        ]
  );
}

/** The tenant header must select the same organization as the path or the host name does. */
const agreeingWith = (place: TenantSelector): TenantSelector['further'] => ({
  identifiers: place.identifiers,
  decide({ found, named }) {
    const [there] = found(place.identifiers);
    return (there || place.isRequired) && there?.id !== named?.id
      ? { refusal: 'NOT_A_MEMBER' }
      : {};
  },
});

function ofRequest(request: RequestContext, scope: Scope): TenantSelector {
  const path = paths.get(request);
  const header = path ? path.header : scope.tenantId;
  if (!header) return path ? selectorByKey(path.key) : selectorByHostOrOrigin(request);
  const hostname = hostOf(request);
  // Ignore the app's own host name. Every front end calls it, even if it is also one tenant's site.
  const site = hostRules().own.some((name) => name === hostname) ? undefined : hostname;
  const place = path ? selectorByKey(path.key) : selectorByHost(site, hostRules());
  return { ...selectorByKey(header), further: agreeingWith(place) };
}

/**
 * Applies `defaultOrganization` if the request selects none, except on another organization's host.
 */
function withDefaultOrganization(selector: TenantSelector, scope: Scope): TenantSelector {
  const key = setting('defaultOrganization');
  if (!key || !namesNothing(selector)) return selector;
  const request = scope.request as RequestContext | undefined;
  const byDefault = selectorByKey(key).identifiers;
  const foreign = request ? foreignHostIdentifiers(request, selector) : [];
  // The default still applies if the default organization has added the same host name, with or
  // without a prefix such as `www.`.
  const kept = foreign.flatMap(({ by, value }) =>
    by === 'unverifiedDomain' ? prefixedHostIdentifiers(value) : []
  );

  function decide({ found, named, isMember, platformWide }: Findings): Decision {
    const [fallback] = found(byDefault);
    if (!fallback || named || isMember || platformWide) return { fallback };
    const isOnForeignHost =
      found(foreign).length > 0 &&
      !found([...foreign, ...kept]).some(({ id }) => id === fallback.id);
    return isOnForeignHost || hasEmptyHeader(scope) ? { refusal: 'NOT_FOUND' } : { fallback };
  }
  return { ...selector, further: { identifiers: [...byDefault, ...foreign, ...kept], decide } };
}

const byDomain =
  (verified: 'not null' | 'null') =>
  (value: string, organizations: string): string =>
    `${organizations} o join ${quote(tableOf(DOMAIN))} d on d.organization = o.document_id where d.hostname = ${value} and d.verified_at is ${verified}`;

/**
 * Lets the path, the host, the `Origin` and `defaultOrganization` name a request's organization.
 */
export function addSiteSelectors(): void {
  selectorSources.add({ ofRequest, complete: withDefaultOrganization });
  organizationLookups.add({
    domain: byDomain('not null'),
    unverifiedDomain: byDomain('null'),
    // If the store has this key, the lookup finds a row whose organization columns are null.
    storedMark: (value, organizations) =>
      `${quote(STORE)} s left join ${organizations} o on ${FALSE} where s.name = ${value}`,
  });
}

export async function warnOfUnknownDefault(): Promise<void> {
  const key = setting('defaultOrganization');
  if (!key || (await loadMemberships({ kind: 'visitor' }, selectorByKey(key).identifiers)).named)
    return;
  host().log.warn(
    `[tenancy] There is no organization "${key}", which "defaultOrganization" names, so visitors who name none are refused. Run "strapi-tenancy init --data-only --users <role>", or correct the option.`
  );
}
