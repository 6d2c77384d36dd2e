import { recordType } from './record-type';

export const webhookTypes = {
  webhook: recordType('webhook', { organization: { type: 'string' } }, [['organization']]),
  'webhook-delivery': recordType('webhook-delivery', { organization: { type: 'string' } }, [
    ['organization'],
  ]),
};
