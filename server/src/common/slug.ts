import { slugify } from 'transliteration';

const MAX_LABEL_LENGTH = 63;

export const DEFAULT_RESERVED_SUBDOMAINS: readonly string[] = (
  'www api admin app assets auth cdn cms dashboard dev docs ftp help imap localhost login mail ' +
  'ns1 ns2 pop preview smtp staging static status stg support'
).split(' ');

export const isDnsLabel = (value: unknown): value is string =>
  typeof value === 'string' && /^[a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?$/.test(value);

/** A DNS label for a name in any script. A `suffix` tells apart organizations of the same name. */
export function slugFor(name: string, suffix?: string): string {
  const tail = suffix ? `-${suffix}` : '';
  const head = slugify(name.normalize('NFKC'))
    .replace(/[^a-z0-9]+/g, '-')
    .replace(/^-/, '')
    .slice(0, MAX_LABEL_LENGTH - tail.length)
    .replace(/-$/, '');
  return (head || 'organization') + tail;
}
