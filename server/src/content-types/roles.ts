import { recordType } from './record-type';

export const roleTypes = {
  'custom-role': recordType('custom-role', { organization: { type: 'string' } }, [
    ['organization'],
  ]),
};
