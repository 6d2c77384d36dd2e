import { isWithin, withoutPrefixes } from '../../common/hostname';
import { selectorByKey, type TenantSelector, UNNAMED } from '../../core/context/selector';

/** The options about host names, with every name normalized by `toHostname`. */
export interface HostRules {
  roots: readonly string[];
  /** The hosts of `server.url` and of the admin panel. */
  own: readonly string[];
  reserved: ReadonlySet<string>;
  prefixes: readonly string[];
  /** The `hosts` option, which maps a host name to a slug or documentId. */
  fixed: ReadonlyMap<string, string>;
}

export function selectorByHost(hostname: string | undefined, rules: HostRules): TenantSelector {
  if (hostname === undefined) return UNNAMED;
  const names = withoutPrefixes(hostname, rules.prefixes);
  const fixed = names.map((name) => rules.fixed.get(name)).find((key) => key !== undefined);
  if (fixed !== undefined) return selectorByKey(fixed);

  if (!rules.roots.some((root) => isWithin(hostname, root))) {
    const domains = hostname.includes('.') ? names : [];
    return { identifiers: domains.map((value) => ({ by: 'domain', value })), isRequired: false };
  }
  const bare = names[names.length - 1];
  const [slug, ...parent] = bare.split('.');
  const isTenant =
    rules.roots.includes(parent.join('.')) &&
    !rules.roots.includes(bare) &&
    !rules.own.includes(bare) &&
    !rules.reserved.has(slug);
  return isTenant ? { identifiers: [{ by: 'slug', value: slug }], isRequired: false } : UNNAMED;
}

/**
 * Tries the identifiers of `first`, and then those of `second` unless `first` is required to match.
 */
export const orElse = (first: TenantSelector, second: TenantSelector): TenantSelector =>
  first.isRequired
    ? first
    : { identifiers: [...first.identifiers, ...second.identifiers], isRequired: second.isRequired };

/**
 * Whether the selector may mean no organization at all. A host name outside the root domains may
 * simply be the app's own. Any other identifier means an organization, even one that does not
 * exist.
 */
export const namesNothing = ({ identifiers, isRequired }: TenantSelector): boolean =>
  !isRequired && identifiers.every(({ by }) => by === 'domain');
