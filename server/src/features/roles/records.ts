import omit from 'lodash/omit.js';
import { z } from 'zod';

import { CUSTOM_ROLE } from '../../common/uids';
import type { ArchivedRecords } from '../../core/api/archived-records';
import { documentId, nameInput, role as roleInput } from '../../core/api/input';
import type { CustomRole } from '../../types';
import { recordsOf } from '../organizations/records';
import { permissions } from './inputs';

export const roleRecords = recordsOf(CUSTOM_ROLE);

export const asRole = (record: CustomRole): CustomRole => ({
  documentId: record.documentId,
  organization: record.organization,
  name: record.name,
  role: record.role,
  permissions: record.permissions,
});

export const findRoles = async (where: object): Promise<CustomRole[]> =>
  (await roleRecords((records) => records.findMany({ where, orderBy: 'id' }))).map(asRole);

export const archivedRoles: ArchivedRecords<Omit<CustomRole, 'organization'>> = {
  name: 'roles',
  item: z.object({ documentId, name: nameInput, role: roleInput, permissions }),
  isCopied: true,
  async *read(organization) {
    const roles = await findRoles({ organization });
    if (roles.length > 0) yield roles.map((role) => omit(role, 'organization'));
  },
  async write(roles, organization) {
    const data = roles.map((role) => ({
      ...role,
      documentId: organization.recordIdOf(role.documentId),
      organization: organization.documentId,
    }));
    await roleRecords((records) => records.createMany({ data }));
  },
};
