import { perApp } from '../host/host';

export interface Roles {
  /** The role that the policies apply to. */
  role: string;
  /** The role that the app's connections have otherwise. */
  account: string;
}

/** `roles` is set once the policies are in place, and never without the option `rowSecurity`. */
export const rowSecurity = perApp((): { roles?: Roles } => ({}));

/**
 * What the running code may see. For a tenant, these are the lists of organization ids that the
 * policies read, each from the setting `tenancy.<key>`.
 */
export type Visibility = Record<string, number[]> | 'everything';

/** Unlike knex's quoting, this takes a name with a dot in it as one. */
export const identifier = (name: string): string => `"${name.replace(/"/g, '""')}"`;
