/** Lowest first. Each role can do everything that the ones before it can. */
export const ROLES = ['viewer', 'contributor', 'member', 'manager', 'owner'] as const;

export type Role = (typeof ROLES)[number];

export const DEFAULT_ROLE: Role = 'member';

export const isRole = (value: unknown): value is Role => ROLES.includes(value as Role);

export const atLeast = (role: Role | undefined, needed: Role): boolean =>
  role !== undefined && ROLES.indexOf(role) >= ROLES.indexOf(needed);

export const higher = (role: Role | undefined, other: Role): Role =>
  role !== undefined && atLeast(role, other) ? role : other;

/** What a caller can do to an entry, a file or a folder. `publish` includes unpublishing. */
export const WRITE_ACTIONS = ['create', 'update', 'publish', 'delete', 'move'] as const;

export type WriteAction = (typeof WRITE_ACTIONS)[number];

/** The actions that a membership can be limited to. */
export const ENTRY_ACTIONS = ['read', 'create', 'update', 'publish', 'delete'] as const;

export type EntryAction = (typeof ENTRY_ACTIONS)[number];

/** The actions that a role has for some type. */
export function actionsOf(role: Role): EntryAction[] {
  if (role === 'viewer') return ['read'];
  return role === 'contributor' ? ['read', 'create', 'update'] : [...ENTRY_ACTIONS];
}

/** The role of a membership or an invitation. */
export interface Assignment {
  role: Role;
  /** The documentId of the custom role that narrows `role`, if there is one. */
  customRole?: string;
}

/** Takes these two fields from a membership or a record. */
export const assignmentOf = (from: { role: Role; customRole?: string | null }): Assignment => ({
  role: from.role,
  ...(from.customRole && { customRole: from.customRole }),
});

/** An organization always keeps one of these, because only they can manage all of it. */
export const isPlainOwner = ({ role, customRole }: Assignment): boolean =>
  role === 'owner' && !customRole;

/** Whether `held` allows all that `other` does, however the custom roles are defined. */
export const includes = (held: Assignment, other: Assignment): boolean =>
  atLeast(held.role, other.role) && (!held.customRole || held.customRole === other.customRole);
