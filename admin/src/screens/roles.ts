import type { Role } from './types';

const ROLES: Role[] = ['viewer', 'member', 'manager', 'owner'];

export const atLeast = (held: Role, needed: Role): boolean =>
  ROLES.indexOf(held) >= ROLES.indexOf(needed);

/** Nobody grants a role above their own. */
export const rolesUpTo = (held: Role): Role[] => ROLES.filter((role) => atLeast(held, role));
