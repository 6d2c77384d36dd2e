import { ROLES } from '../common/roles';
import { recordType } from './record-type';

export const roleTypes = {
  'custom-role': recordType(
    'custom-role',
    {
      organization: { type: 'string' },
      name: { type: 'string' },
      role: { type: 'enumeration', enum: [...ROLES] },
      permissions: { type: 'json' },
    },
    [['organization']]
  ),
};
