import type { Caller } from '../../common/caller';
import { hostnameOfOrigin, toHostname, withoutPrefixes } from '../../common/hostname';
import { setting } from '../../config';
import { formerDomainMark } from '../../features/organizations/former-names';
import { hostRules, knowsOwnHost } from '../../features/sites/host-rules';
import type { RequestContext } from '../../strapi/app/request';
import type { Scope } from './caller';
import type { FurtherClues } from './holdings';
import { currentScope, isSystem, runUnscoped, TENANT_HEADER } from './scope';
import {
  type Clue,
  namesNothing,
  type Naming,
  namingByHost,
  namingByKey,
  orElse,
  UNKNOWN,
  UNNAMED,
} from './selectors';

/** Node reads a header as Latin-1, and a client that skips Punycode sends UTF-8. */
const asUtf8 = (header: string): string =>
  /[^ -~]/.test(header) ? Buffer.from(header, 'latin1').toString() : header;

const ADDRESS_HEADERS = ['Host', 'X-Forwarded-Host', 'Origin'];

/** What `/api/t/<slug>` named, and the header as it was sent. */
const paths = new WeakMap<object, { key: string; header: string }>();

/** Call for a request to `/api/t/<key>`, before its path is rewritten. */
export function nameByPath(request: RequestContext, key: string): void {
  const header = request.get(TENANT_HEADER).trim();
  paths.set(request, { key, header });
  // So that a response cache that sees only the new path still tells tenants apart.
  request.req.headers[TENANT_HEADER.toLowerCase()] =
    header && header !== key ? `${key}, ${header}` : key;
}

// Koa takes `host` from X-Forwarded-Host only where the app trusts its proxy.
const hostOf = (request: RequestContext): string | undefined => toHostname(asUtf8(request.host));

const originOf = (request: RequestContext): string | undefined =>
  hostnameOfOrigin(asUtf8(request.get('Origin')));

function namingByAddress(request: RequestContext): Naming {
  // No browser sends these, and caches that join headers into a key would take them for two.
  if (ADDRESS_HEADERS.some((name) => request.get(name).includes('='))) return UNKNOWN;
  const [hostname, origin] = [hostOf(request), originOf(request)];
  const byHost = namingByHost(hostname, hostRules());
  return origin === hostname ? byHost : orElse(byHost, namingByHost(origin, hostRules()));
}

/** By request, and by caller because a request is a visitor's until Strapi has authenticated it. */
const answers = new WeakMap<object, Map<Caller, Promise<unknown>>>();

function askApp({ caller, request }: Scope): Promise<unknown> | undefined {
  const resolve = setting('resolveOrganization');
  if (!resolve || !request) return undefined;
  const known = answers.get(request) ?? new Map<Caller, Promise<unknown>>();
  answers.set(request, known);
  // Unscoped, because a scoped query in it would wait for the very reach that it decides.
  const answer = known.get(caller) ?? runUnscoped(() => resolve(request as RequestContext));
  known.set(caller, answer);
  return answer;
}

/** The panel has a switcher, and is the same on whichever host it is served. */
const isPanel = ({ caller, request }: Scope): boolean =>
  caller.kind === 'adminUser' ||
  (request as RequestContext | undefined)?.state.route?.info?.type === 'admin';

/**
 * Call before a transaction takes a connection: the app's function may need one too, and nothing
 * that holds one may wait for that. Its error is kept for whatever needs the answer.
 */
export function askAppEarly(): Promise<unknown> | undefined {
  if (!setting('resolveOrganization')) return undefined;
  const scope = currentScope();
  return isSystem(scope) || isPanel(scope) ? undefined : askApp(scope)?.catch(() => undefined);
}

async function namingByApp(scope: Scope): Promise<Naming | undefined> {
  const key = await askApp(scope);
  if (key === undefined) return undefined;
  if (key === null || key === '') return UNNAMED;
  // It may hand on what the caller sent, such as a repeated query parameter.
  return typeof key === 'string' ? namingByKey(key) : UNKNOWN;
}

/** Tells caches downstream that the answer depends on who asks, and for which organization. */
export function varyByCaller(request: RequestContext): void {
  request.vary(`Authorization, ${TENANT_HEADER}, Origin`);
  if (request.app.proxy) request.vary('X-Forwarded-Host');
}

const namingByHeader = ({ naming }: Scope): Naming | undefined =>
  naming === undefined ? undefined : namingByKey(naming);

/** What a request to the content API names, where the app has no say in it. */
export function namingAsSent(request: RequestContext, scope: Scope): Naming {
  const path = paths.get(request);
  const header = path ? path.header : scope.naming;
  if (!header) return path ? namingByKey(path.key) : namingByAddress(request);
  const hostname = hostOf(request);
  // Every organization's front end calls the app's own host, even if one has its site there.
  const site = hostRules().own.some((name) => name === hostname) ? undefined : hostname;
  const place = path ? namingByKey(path.key) : namingByHost(site, hostRules());
  return { ...namingByKey(header), place };
}

async function namingOfRequest(request: RequestContext, scope: Scope): Promise<Naming> {
  // Only an answer that needed the caller's reach comes here.
  varyByCaller(request);

  if (isPanel(scope)) return namingByHeader(scope) ?? UNNAMED;
  return (await namingByApp(scope)) ?? namingAsSent(request, scope);
}

/** A front end whose variable for the organization is not set sends the header empty. */
export function hasEmptyHeader(scope: Scope): boolean {
  const request = scope.request as RequestContext | undefined;
  return request?.headers[TENANT_HEADER.toLowerCase()] === '' && !isPanel(scope);
}

/** Whose site is at this host name with a prefix, such as `www.`. */
function cluesToPrefixed(hostname: string): Clue[] {
  const { prefixes, fixed } = hostRules();
  return prefixes.flatMap((prefix): Clue[] => {
    const value = prefix + hostname;
    const key = fixed.get(value);
    if (key !== undefined) return namingByKey(key).clues;
    return [
      { by: 'domain', value },
      { by: 'unverifiedDomain', value },
    ];
  });
}

/**
 * Any owner can add any host name, so an unverified domain must not close what may be the API's own host.
 */
function cluesToForeignHost(request: RequestContext, { clues }: Naming): Clue[] {
  const { own, prefixes } = hostRules();
  const origin = originOf(request);
  const visited = origin ?? hostOf(request);
  const isDecidable = visited !== hostOf(request) || knowsOwnHost();
  const unverified = visited && isDecidable ? withoutPrefixes(visited, prefixes) : [];
  const owned = own.flatMap((name) => withoutPrefixes(name, prefixes));
  return clues.flatMap(({ value }): Clue[] =>
    owned.includes(value)
      ? []
      : [
          { by: 'storedMark', value: formerDomainMark(value) },
          ...(unverified.includes(value) ? [{ by: 'unverifiedDomain' as const, value }] : []),
        ]
  );
}

/** Besides `place`, what decides whether the default organization stands in for a caller who has none. */
export function furtherClues(scope: Scope, naming: Naming): FurtherClues {
  const key = setting('defaultOrganization');
  if (!key || isPanel(scope) || !namesNothing(naming)) return { place: naming.place?.clues };
  const request = scope.request as RequestContext | undefined;
  const foreign = request ? cluesToForeignHost(request, naming) : [];
  const claimed = foreign.filter(({ by }) => by === 'unverifiedDomain');
  return {
    fallback: namingByKey(key).clues,
    foreign,
    kept: claimed.flatMap(({ value }) => cluesToPrefixed(value)),
  };
}

const namings = new WeakMap<Scope, Promise<Naming>>();

/** Worked out when first needed, and once, so that a request cannot change its organization. */
export function namingOf(scope: Scope): Naming | Promise<Naming> {
  if (!scope.request) return namingByHeader(scope) ?? UNNAMED;
  const naming = namings.get(scope) ?? namingOfRequest(scope.request as RequestContext, scope);
  namings.set(scope, naming);
  return naming;
}
