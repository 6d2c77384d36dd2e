import type { EntryAction, Role } from '../common/roles';

export type { Assignment, EntryAction } from '../common/roles';

export interface RolePermission {
  /** Every action includes `read`, and `publish` needs `update`. */
  actions: EntryAction[];
  /** The uids of scoped types. `plugin::upload.file` covers folders too. Default: all of them. */
  types?: string[];
  /** With these, the permission covers only types that have locales. Default: every locale. */
  locales?: string[];
}

/** A role that an organization has defined. */
export interface CustomRole {
  documentId: string;
  organization: string;
  name: string;
  /** The role that it is made from. It never allows more than this one, which cannot change. */
  role: Role;
  /** An action is allowed if one of these covers it. */
  permissions: RolePermission[];
}

export type CustomRoleInput = Pick<CustomRole, 'name' | 'permissions'> &
  Partial<Pick<CustomRole, 'organization' | 'role'>>;

/** What the admin panel offers for a permission. */
export interface RoleChoices {
  types: Array<{ uid: string; name: string }>;
  locales: Array<{ code: string; name: string }>;
}

/** Members can list their organization's roles, and owners can change them. */
export interface RoleService {
  /** `organization` defaults to the caller's. */
  list(filter?: { organization?: string }): Promise<CustomRole[]>;
  /** `role` defaults to `member`. */
  create(input: CustomRoleInput): Promise<CustomRole>;
  update(
    input: { customRole: string } & Partial<Pick<CustomRole, 'name' | 'permissions'>>
  ): Promise<CustomRole>;
  /** Throws `ROLE_IN_USE` while a member or an invitation has the role. */
  remove(input: { customRole: string }): Promise<CustomRole>;
}
