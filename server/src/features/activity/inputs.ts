import { z } from 'zod';

import { ACTIVITY_ACTIONS } from '../../common/activity';
import { documentId } from '../../core/api/input';

const moment = z
  .union([z.iso.date(), z.iso.datetime({ offset: true })], {
    error: 'Expected a date such as 2026-03-01, or a time such as 2026-03-01T09:00:00Z',
  })
  .refine((text) => /^[12]/.test(text), 'Expected a year from 1000 to 2999');

export const filterInput = z.strictObject({
  organization: documentId.optional(),
  userGroup: documentId.optional(),
  action: z.enum(ACTIVITY_ACTIONS).optional(),
  contentType: z
    .string()
    .regex(/^[\w:.-]{1,255}$/, 'Expected the uid of a content type')
    .optional(),
  subject: documentId.optional().describe('The documentId of what was changed.'),
  actor: documentId
    .optional()
    .describe('The documentId of an account or a token, or "platform", or "visitor".'),
  from: moment.optional().describe('The earliest time.'),
  to: moment.optional().describe('Only records before this time.'),
});

export const listInput = filterInput.extend({
  cursor: z
    .string()
    .regex(/^\d{1,13}-\d{1,10}$/, 'Expected the "next" of an earlier page')
    .optional()
    .describe('The `meta.next` of the page before.'),
  pageSize: z.coerce.number().int().min(1).max(100).default(25),
});

export const formatInput = z.looseObject({
  format: z
    .enum(['json', 'csv'])
    .default('json')
    .describe('With "csv", the answer is a file of all matching records, without pages.'),
});
