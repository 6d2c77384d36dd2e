import { recordType } from './record-type';

const text = { type: 'string' };
const hidden = { private: true, searchable: false };
const milliseconds = { type: 'biginteger' };

export const webhookTypes = {
  webhook: recordType(
    'webhook',
    {
      organization: text,
      name: text,
      url: { type: 'text', ...hidden },
      secret: { ...text, ...hidden },
      events: { type: 'json' },
      readableTypes: { type: 'json' },
      isEnabled: { type: 'boolean' },
    },
    [['organization']]
  ),
  'webhook-delivery': recordType(
    'webhook-delivery',
    {
      organization: text,
      webhook: text,
      event: text,
      payload: { type: 'text', ...hidden },
      outcome: text,
      attempts: { type: 'integer' },
      responseStatus: { type: 'integer' },
      failure: text,
      queuedAt: milliseconds,
      attemptedAt: milliseconds,
      dueAt: milliseconds,
      claimedUntil: milliseconds,
    },
    [
      ['organization'],
      ['webhook', 'id'],
      ['due_at'],
      ['outcome', 'webhook', 'due_at', 'id'],
      ['queued_at'],
    ],
    'webhook-deliveries'
  ),
};
