/** Lowest first. Each role can do everything that the ones before it can. */
export const ROLES = ['viewer', 'contributor', 'member', 'manager', 'owner'] as const;

export type Role = (typeof ROLES)[number];

export const DEFAULT_ROLE: Role = 'member';

export const isRole = (value: unknown): value is Role => ROLES.includes(value as Role);

export const atLeast = (held: Role | undefined, needed: Role): boolean =>
  held !== undefined && ROLES.indexOf(held) >= ROLES.indexOf(needed);

export const higher = (held: Role | undefined, other: Role): Role =>
  held !== undefined && atLeast(held, other) ? held : other;
