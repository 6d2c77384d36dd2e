import type { Role } from '../common/roles';

/** The `config` of any of the three route guards. */
export interface GuardOptions {
  /** The uid of the guarded type. Default: the route's type. */
  contentType?: string;
  /** The to-one relations that lead to a type with `userGroup`. Left out where the type has it. */
  attribute?: string;
}

/** The `config` of the policy `has-role`. */
export interface HasRoleOptions {
  /** The lowest role that passes. */
  role: Role;
  /**
   * The route parameter with the documentId of the group that needs the role. Default: any group.
   */
  groupParam?: string;
}
