import { ACCESS_ALL } from '../../rules/uids';
import { host } from './host';

export interface AdminRole {
  name: string;
  /** Whether it makes its holders platform staff. */
  staff: boolean;
  holders: number[];
  permissions: Array<{ action: string; subject: string | null }>;
}

/** Must run unscoped. */
export async function adminRoles(): Promise<AdminRole[]> {
  const roles = await host()
    .db.query('admin::role')
    .findMany({
      select: ['id', 'name', 'code'],
      populate: { users: { select: ['id'] }, permissions: { select: ['action', 'subject'] } },
      orderBy: 'id',
    });
  return roles.map(({ name, code, users, permissions }) => ({
    name,
    staff:
      code === 'strapi-super-admin' || permissions.some(({ action }: any) => action === ACCESS_ALL),
    holders: users.map(({ id }: any) => id),
    permissions,
  }));
}

/** The roles that are held by an account that the caller sees. */
export async function visibleRoleIds(): Promise<number[]> {
  const roles = await host()
    .db.query('admin::role')
    .findMany({ select: ['id'], where: { users: { id: { $notNull: true } } } });
  return roles.map(({ id }) => id);
}
