import { setting } from '../../config';
import { toHostname } from '../../domain/hostname';
import type { HostRules } from '../../domain/naming';
import { host } from '../../platform/host';

export const isProduction = (): boolean => host().config.get('environment') === 'production';

/** Start-up has checked that these are host names. */
const checked = (name: string): string => toHostname(name) as string;

export const rootDomains = (): string[] => setting('rootDomains').map(checked);

function compile(): HostRules {
  return {
    roots: [...rootDomains(), ...(isProduction() ? [] : ['localhost'])],
    reserved: new Set(setting('reservedSubdomains').map((name) => name.toLowerCase())),
    prefixes: setting('hostPrefixes').map((prefix) => `${checked(prefix)}.`),
    fixed: new Map(Object.entries(setting('hosts')).map(([name, key]) => [checked(name), key])),
  };
}

const compiled = new WeakMap<object, HostRules>();

/** The configuration about hosts, prepared once for the app. */
export function hostRules(): HostRules {
  const rules = compiled.get(host()) ?? compile();
  compiled.set(host(), rules);
  return rules;
}
