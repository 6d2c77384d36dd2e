import { z } from 'zod';

import { unique } from '../../common/collections';
import { PLUGIN_ID } from '../../common/uids';
import { documentId, nameInput } from '../../core/api/input';
import { EVENTS } from '../organizations/events';

export const MAX_WEBHOOKS = 10;
const MAX_URL_LENGTH = 2048;

export const TEST_EVENT = 'webhook.test';

/** An organization has no webhooks when it is created, or once it is deleted. */
const UNHEARD = ['organization.create', 'organization.delete'];

export const WEBHOOK_EVENTS = [
  ...['create', 'update', 'delete', 'publish', 'unpublish'].map((action) => `entry.${action}`),
  ...['create', 'update', 'delete'].map((action) => `media.${action}`),
  ...EVENTS.filter((event) => !UNHEARD.includes(event)).map((event) => `${PLUGIN_ID}.${event}`),
];

const ONE_LINE = [/^\P{Cc}*$/u, 'Give one line of text'] as const;

export const webhookValues = z.strictObject({
  name: nameInput.regex(...ONE_LINE),
  url: z
    .string()
    .trim()
    .max(MAX_URL_LENGTH)
    .regex(...ONE_LINE),
  events: z.array(z.enum(WEBHOOK_EVENTS)).min(1, 'Choose at least one event').overwrite(unique),
  enabled: z.boolean().optional(),
});

export const listInput = z.object({ organization: documentId.optional() });

export const createInput = webhookValues.extend(listInput.shape);

export const updateInput = webhookValues.partial();
