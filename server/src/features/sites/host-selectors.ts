import { isWithin, withoutPrefixes } from '../../common/hostname';
import { selectorByKey, type TenantSelector, UNNAMED } from '../../core/context/selector';

/** The configuration about hosts, with every name as `toHostname` gives it. */
export interface HostRules {
  roots: readonly string[];
  /** The hosts of `server.url` and of the admin panel. */
  own: readonly string[];
  reserved: ReadonlySet<string>;
  prefixes: readonly string[];
  /** The slug or documentId for each fixed name. */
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

/** What `first` names, or else what `second` does. */
export const orElse = (first: TenantSelector, second: TenantSelector): TenantSelector =>
  first.isRequired
    ? first
    : { identifiers: [...first.identifiers, ...second.identifiers], isRequired: second.isRequired };

/** A host outside the root domains may be just the app's own. Any other clue is a name, known or not. */
export const namesNothing = ({ identifiers, isRequired }: TenantSelector): boolean =>
  !isRequired && identifiers.every(({ by }) => by === 'domain');
