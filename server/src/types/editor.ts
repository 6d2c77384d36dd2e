import type { OrganizationState } from '../common/organization';
import type { Role } from '../common/roles';
import type { LibraryUse } from './library';

// What the routes under /multi-tenant/editor answer. The admin panel imports these.

export interface Named {
  documentId: string;
  name: string | null;
}

export interface EntryOwner {
  organization: Named | null;
  /** Also null where the entry is open to its organization, and the caller does not reach its group. */
  userGroup: Named | null;
  /** Why the caller reads it, if they can do no more. */
  borrowed?: ReadOnlySource;
}

export interface EntryOwnership extends EntryOwner {
  movable: boolean;
  /** For staff, who uses this entry of a library. */
  uses?: LibraryUse[];
}

export interface FileChoice extends Named, EntryOwnership {
  id: number;
  url: string;
  /** Whether it is served at its plain address, whatever uses it. */
  isPublic: boolean;
}

export interface OrganizationChoice extends Named {
  slug: string | null;
  state: OrganizationState;
  logo: string | null;
}

export interface GroupChoice extends Named {
  parent: string | null;
  organization: Named;
}

/** The first matches of a search. */
export interface Choices<Choice> {
  results: Choice[];
  more: boolean;
}

export interface ImpliedOptions {
  scoped?: boolean;
  attribute?: string | null;
  /** The option `types` decides, so the Content-Type Builder cannot. */
  configured?: boolean;
}

export interface EditorSession {
  /** Empty where there is nothing to switch. */
  scopedTypes: string[];
  platform: boolean;
  /** Staff see all organizations, and there are some. So they are asked whose a new entry or file is. */
  asksOwner: boolean;
  /** For staff, by uid: how a type is scoped apart from what its schema says. */
  impliedOptions: Record<string, ImpliedOptions | undefined>;
  /** The one asked for if the caller may use it, else a tenant's first, else null. */
  organization: (OrganizationChoice & { role: Role; siteUrl: string | null }) | null;
  /** Where new entries go: the one asked for if the caller may write there, else their own. */
  userGroup: Named | null;
  severalGroups: boolean;
}

/** Why someone reads an entry that is not their group's. */
export type ReadOnlySource = 'library' | 'inherited';
