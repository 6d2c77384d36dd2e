import { isWithin, withoutPrefixes } from '../../common/hostname';
import { type Naming, namingByKey, UNNAMED } from '../../core/context/selectors';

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

export function namingByHost(hostname: string | undefined, rules: HostRules): Naming {
  if (hostname === undefined) return UNNAMED;
  const names = withoutPrefixes(hostname, rules.prefixes);
  const fixed = names.map((name) => rules.fixed.get(name)).find((key) => key !== undefined);
  if (fixed !== undefined) return namingByKey(fixed);

  if (!rules.roots.some((root) => isWithin(hostname, root))) {
    const domains = hostname.includes('.') ? names : [];
    return { clues: domains.map((value) => ({ by: 'domain', value })), firm: false };
  }
  const bare = names[names.length - 1];
  const [slug, ...parent] = bare.split('.');
  const isTenant =
    rules.roots.includes(parent.join('.')) &&
    !rules.roots.includes(bare) &&
    !rules.own.includes(bare) &&
    !rules.reserved.has(slug);
  return isTenant ? { clues: [{ by: 'slug', value: slug }], firm: false } : UNNAMED;
}

/** What `first` names, or else what `second` does. */
export const orElse = (first: Naming, second: Naming): Naming =>
  first.firm ? first : { clues: [...first.clues, ...second.clues], firm: second.firm };

/** A host outside the root domains may be just the app's own. Any other clue is a name, known or not. */
export const namesNothing = ({ clues, firm }: Naming): boolean =>
  !firm && clues.every(({ by }) => by === 'domain');
