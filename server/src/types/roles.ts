export type RoleService = Record<never, never>;
