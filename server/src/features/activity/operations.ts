import { z } from 'zod';

import { ACTIVITY_ACTIONS, ACTOR_KINDS } from '../../common/activity';
import { role } from '../../core/api/input';
import { exactly, type Operations, time } from '../../core/api/operation';
import type { ActivityDetails, ActivityRecord } from '../../types';
import { formatInput, listInput } from './inputs';

const text = z.string().nullable();

export const details = exactly<ActivityDetails>()(
  z
    .object({
      role,
      previousRole: role,
      customRole: z.string(),
      published: z.boolean(),
      count: z.int(),
    })
    .partial()
);

const activityRecord = exactly<ActivityRecord>()(
  z.object({
    id: z.int(),
    at: time,
    action: z.enum(ACTIVITY_ACTIONS),
    actor: z.object({ kind: z.enum(ACTOR_KINDS), documentId: text, name: text }),
    userGroup: z.object({ documentId: z.string(), name: text }).nullable(),
    contentType: text,
    subject: text,
    name: text,
    locale: text,
    fields: z.array(z.string()),
    details,
  })
);

export const activityOperations = (): Operations => ({
  'activity.find': {
    summary: 'List who did what in an organization, newest first',
    query: { ...listInput.shape, ...formatInput.shape },
    answer: z.object({ data: z.array(activityRecord), meta: z.object({ next: text }) }),
  },
});
