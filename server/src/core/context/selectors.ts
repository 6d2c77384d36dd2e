import { isDocumentId } from '../../common/ids';
import { isWithin, withoutPrefixes } from '../../common/hostname';
import { isDnsLabel } from '../../common/slug';

/** One thing to look an organization up by. */
export interface Clue {
  by: 'documentId' | 'slug' | 'domain' | 'unverifiedDomain' | 'storedMark';
  value: string;
}

/** How a request names an organization. */
export interface Naming {
  /** The first that matches counts. */
  clues: Clue[];
  /** Whether the caller is turned away if none matches. Otherwise nothing is named. */
  firm: boolean;
  /** What the path or host names, where a header names an organization too. They must agree. */
  place?: Naming;
}

export const UNNAMED: Naming = { clues: [], firm: false };

/** A name that no organization has. */
export const UNKNOWN: Naming = { clues: [], firm: true };

/** The documentId comes first, so that nobody takes it over by choosing it as a slug. */
export function namingByKey(key: string): Naming {
  const slug = key.toLowerCase();
  const clues: Clue[] = [];
  if (isDocumentId(key)) clues.push({ by: 'documentId', value: key });
  if (isDnsLabel(slug)) clues.push({ by: 'slug', value: slug });
  return { clues, firm: true };
}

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
