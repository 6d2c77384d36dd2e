import { atLeast, type Role, ROLES } from '../../../server/src/rules/roles';

export { atLeast };

/** Nobody grants a role above their own. */
export const rolesUpTo = (held: Role): Role[] => ROLES.filter((role) => atLeast(held, role));
