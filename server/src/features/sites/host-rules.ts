import { toHostname } from '../../common/hostname';
import { setting } from '../../config';
import { host, perApp } from '../../strapi/host/host';
import type { HostRules } from './host-selectors';

export const isProduction = (): boolean => host().config.get('environment') === 'production';

/** Start-up has checked that these are host names. */
const checked = (name: string): string => toHostname(name) as string;

export const rootDomains = (): string[] => setting('rootDomains').map(checked);

/** Returns undefined unless `url` is an absolute URL with a fixed host name. */
export const hostnameOfUrl = (url: unknown): string | undefined =>
  typeof url === 'string' && URL.canParse(url) ? toHostname(new URL(url).hostname) : undefined;

/** In production, the app knows its own host name only if `server.url` includes it. */
export const knowsOwnHost = (): boolean =>
  !isProduction() || hostnameOfUrl(host().config.get('server.url')) !== undefined;

function compile(): HostRules {
  return {
    roots: [...rootDomains(), ...(isProduction() ? [] : ['localhost'])],
    own: ['server', 'admin'].flatMap(
      (part) => hostnameOfUrl(host().config.get(`${part}.absoluteUrl`)) ?? []
    ),
    reserved: new Set(setting('reservedSubdomains').map((name) => name.toLowerCase())),
    prefixes: setting('hostPrefixes').map((prefix) => `${checked(prefix)}.`),
    fixed: new Map(Object.entries(setting('hosts')).map(([name, key]) => [checked(name), key])),
  };
}

export const hostRules = perApp(compile);
