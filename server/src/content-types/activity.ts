import { recordType } from './record-type';

export const activityTypes = {
  activity: recordType('activity', { organization: { type: 'string' } }, [['organization']]),
};
