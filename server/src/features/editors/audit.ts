import { unique } from '../../common/collections';
import { FILE } from '../../common/uids';
import { finding } from '../../core/api/finding';
import { bypass } from '../../core/context/bypass';
import { isGoverned } from '../../core/plan/models';
import { isPlatformType } from '../../core/plan/registry';
import { type AdminRole, adminRoles } from '../../strapi/app/admin-roles';
import { contentTypeSchemas } from '../../strapi/host/host';
import type { Finding } from '../../types/operations';

const namesOf = (roles: AdminRole[]): string[] => roles.map(({ name }) => name);

const staffRoles = (roles: AdminRole[]): Finding[] =>
  finding(
    'ROLE_SEES_EVERY_TENANT',
    'admin::role',
    namesOf(roles.filter(({ staff }) => staff)),
    'These admin roles make their holders platform staff, who see every tenant in the admin panel.',
    'Give them to nobody who works for a tenant.'
  );

function typesChangedBy({ permissions }: AdminRole): string[] {
  return permissions.flatMap(({ action, subject }) => {
    if (/^plugin::upload\.assets\.(create|update)$/.test(action)) return [FILE];
    return subject && /\.explorer\.(create|update|delete|publish)$/.test(action) ? [subject] : [];
  });
}

function sharedTypesEdited(roles: AdminRole[]): Finding[] {
  const staff = new Set(roles.flatMap((role) => (role.staff ? role.userIds : [])));
  const editorsRoles = roles.filter(({ userIds }) => userIds.some((id) => !staff.has(id)));
  return unique(editorsRoles.flatMap(typesChangedBy))
    .filter((uid) => uid in contentTypeSchemas() && !isGoverned(uid) && !isPlatformType(uid))
    .sort()
    .flatMap((uid) =>
      finding(
        'SHARED_TYPE_EDITABLE',
        uid,
        namesOf(editorsRoles.filter((role) => typesChangedBy(role).includes(uid))),
        `${uid} is shared, so a tenant’s editor with one of these admin roles changes it for all tenants.`,
        uid === FILE
          ? 'Remove "media: false" from the plugin’s configuration, or take the permissions to upload and update files from the roles.'
          : 'Make the type scoped, or leave the roles only the permission to read it.'
      )
    );
}

export async function roleNotices(): Promise<Finding[]> {
  const roles = await bypass('service bookkeeping', adminRoles);
  return [...staffRoles(roles), ...sharedTypesEdited(roles)];
}
