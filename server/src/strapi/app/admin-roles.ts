import { ACCESS_ALL } from '../../common/uids';
import { linkOf } from '../database/links';
import { literal, quote, selectRows, tableOf } from '../database/sql';
import { host, internals } from '../host/host';
import { isLocalized } from './locales';
import { currentRequest } from './request';

export interface AdminRole {
  id: number;
  code: string;
  name: string;
  /** Whether the role makes its users platform staff. */
  staff: boolean;
  userIds: number[];
  permissions: Array<{ action: string; subject: string | null }>;
}

const SUPER_ADMIN = 'strapi-super-admin';

/**
 * The SQL after FROM that finds a row if the admin account `id` is platform staff. It is plain SQL,
 * because loading a caller must not run any of the app's lifecycle hooks.
 */
export function staffRolesOf(id: string): string {
  const users = linkOf('admin::role', 'users');
  const granted = linkOf('admin::role', 'permissions');
  return `${quote(users.table)} h join ${quote(tableOf('admin::role'))} r on r.id = h.${quote(users.sourceColumn)}
    where h.${quote(users.targetColumn)} = ${id} and (r.code = '${SUPER_ADMIN}' or r.id in (
      select g.${quote(granted.sourceColumn)} from ${quote(granted.table)} g
      join ${quote(tableOf('admin::permission'))} p on p.id = g.${quote(granted.targetColumn)}
      where p.${quote('action')} = ${literal(ACCESS_ALL)}))`;
}

export const isPlatformAdmin = async (id: number): Promise<boolean> =>
  (await selectRows(`select r.id from ${staffRolesOf('?')}`, [id])).length > 0;

/** Must run unscoped. */
export async function adminRoles(): Promise<AdminRole[]> {
  const roles = await host()
    .db.query('admin::role')
    .findMany({
      select: ['id', 'name', 'code'],
      populate: { users: { select: ['id'] }, permissions: { select: ['action', 'subject'] } },
      orderBy: 'id',
    });
  return roles.map(({ id, name, code, users, permissions }) => ({
    id,
    code,
    name,
    staff: code === SUPER_ADMIN || permissions.some(({ action }: any) => action === ACCESS_ALL),
    userIds: users.map(({ id }: any) => id),
    permissions,
  }));
}

/** The admin roles that do not make their users platform staff. Must run unscoped. */
export const tenantRoles = async (): Promise<AdminRole[]> =>
  (await adminRoles()).filter(({ staff }) => !staff);

export interface Permission {
  action: string;
  subject?: string | null;
  /** Null for `locales` means all of them. */
  properties?: { fields?: string[]; locales?: string[] | null };
  conditions?: string[];
}

/** Every Content Manager permission on these types, for all their fields and these locales. */
export function contentPermissions(uids: string[], locales: string[]): Permission[] {
  const strapi = internals();
  const actions = strapi
    .service('admin::permission')
    .actionProvider.values()
    .filter(({ section }: any) => section === 'contentTypes')
    .map((action: any) => ({
      ...action,
      subjects: action.subjects.filter((uid: string) => uids.includes(uid)),
    }));
  return strapi
    .service('admin::content-type')
    .getPermissionsWithNestedFields(actions)
    .map((permission: any) =>
      isLocalized(permission.subject)
        ? { ...permission, properties: { ...permission.properties, locales } }
        : permission
    );
}

/** Returns the new role's id. Must run unscoped, as must the three functions below. */
export const createAdminRole = async (role: {
  code: string;
  name: string;
  description: string;
}): Promise<number> => (await internals().service('admin::role').create(role)).id;

export const addPermissions = (role: number, permissions: Permission[]): Promise<unknown> =>
  internals().service('admin::role').addPermissions(role, permissions);

export const permissionsOfRole = (code: string): Promise<Array<Permission & { id: number }>> =>
  host()
    .db.query('admin::permission')
    .findMany({ where: { role: { code } }, orderBy: 'id' });

export const setProperties = (id: number, properties: Permission['properties']): Promise<unknown> =>
  host().db.query('admin::permission').update({ where: { id }, data: { properties } });

/** Must run unscoped. */
export const permissionsOfAccount = (id: number): Promise<Permission[]> =>
  internals().service('admin::permission').findUserPermissions({ id });

/** Whether the admin account that sent the request has this permission. */
export const isPermitted = (action: string): boolean =>
  currentRequest()?.state.userAbility?.can(action) === true;

function coversAll({ properties }: any, uid: string, locales: string[]): boolean {
  const strapi = internals();
  const model = strapi.getModel(uid);
  const { fields, locales: allowed } = properties ?? {};
  const isCovered = (field: string): boolean =>
    fields.some((own: string) => `${field}.`.startsWith(`${own}.`));
  const all = (): string[] =>
    strapi.service('admin::content-type').getNestedFields(model, { components: strapi.components });
  const inAll = allowed === null || locales.every((code) => allowed?.includes(code));
  return (inAll || !isLocalized(uid)) && (!fields || all().every(isCovered));
}

const hasInFull = (
  granted: Permission[],
  action: string,
  subject: string | undefined,
  locales: string[]
): boolean =>
  granted.some(
    (one) =>
      one.action === action &&
      (one.subject ?? undefined) === subject &&
      !one.conditions?.length &&
      (!subject || coversAll(one, subject, locales))
  );

/**
 * Returns a function that checks whether the admin account has a permission without conditions, on
 * every field and in each locale that `localesOf` gives for the type. Must run unscoped.
 */
export async function fullPermissionsOf(
  id: number,
  localesOf: (uid: string) => string[]
): Promise<(action: string, subject?: string) => boolean> {
  const granted = await permissionsOfAccount(id);
  return (action, subject) =>
    hasInFull(granted, action, subject, subject ? localesOf(subject) : []);
}

/** Likewise, those of `locales` in which the admin account may read a type. Must run unscoped. */
export async function readableLocalesOf(
  id: number
): Promise<(uid: string, locales: string[]) => string[]> {
  const granted = await permissionsOfAccount(id);
  return (uid, locales) =>
    locales.filter((code) =>
      hasInFull(granted, 'plugin::content-manager.explorer.read', uid, [code])
    );
}

/** The roles that have at least one user whom the caller can see. */
export async function visibleRoleIds(): Promise<number[]> {
  const roles = await host()
    .db.query('admin::role')
    .findMany({ select: ['id'], where: { users: { id: { $notNull: true } } } });
  return roles.map(({ id }) => id);
}
