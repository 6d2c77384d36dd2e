import { z } from 'zod';

import { role as baseRole } from '../../core/api/input';
import { byId, enveloped, exactly, type Operations } from '../../core/api/operation';
import type { CustomRole } from '../../types';
import { createInput, listInput, permissions, updateInput } from './inputs';

const role = exactly<CustomRole>()(
  z.object({
    documentId: z.string(),
    organization: z.string(),
    name: z.string(),
    role: baseRole,
    permissions,
  })
);

export const roleOperations = (): Operations => ({
  'role.find': {
    summary: 'List the roles that an organization has defined',
    query: listInput.shape,
    answer: enveloped(z.array(role)),
  },
  'role.create': {
    summary: 'Define a role',
    input: createInput,
    answer: enveloped(role),
    creates: true,
  },
  'role.update': {
    summary: 'Change a role’s name or permissions',
    path: byId,
    input: updateInput,
    answer: enveloped(role),
  },
  'role.delete': { summary: 'Delete a role that nobody has', path: byId },
});
