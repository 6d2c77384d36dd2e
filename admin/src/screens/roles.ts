import { atLeast, type Role, ROLES } from '../../../server/src/common/roles';

export { atLeast };

/** Nobody grants a role above their own. */
export const rolesUpTo = (held: Role): Role[] => ROLES.filter((role) => atLeast(held, role));
