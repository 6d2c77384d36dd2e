import { z } from 'zod';

import { documentId } from '../../core/api/input';
import { byId, enveloped, exactly, type Operations, time } from '../../core/api/operation';
import { pagedAnswer, pagedInput } from '../../core/api/paging';
import type { OwnWebhook, OwnWebhookWithSecret, WebhookDelivery } from '../../types';
import { createInput, listInput, updateInput } from './inputs';

const webhook = exactly<OwnWebhook>()(
  z.object({
    documentId: z.string(),
    organization: z.string(),
    name: z.string(),
    url: z.string(),
    events: z.array(z.string()),
    enabled: z.boolean(),
    createdAt: time,
  })
);

const withSecret = exactly<OwnWebhookWithSecret>()(webhook.extend({ secret: z.string() }));

const delivery = exactly<WebhookDelivery>()(
  z.object({
    documentId: z.string(),
    webhook: z.string(),
    event: z.string(),
    status: z.enum(['pending', 'delivered', 'failed']),
    attempts: z.int(),
    responseStatus: z.int().nullable(),
    failure: z.enum(['address', 'certificate', 'connection', 'timeout']).nullable(),
    createdAt: time,
    lastAttemptAt: time.nullable(),
    nextAttemptAt: time.nullable(),
  })
);

export const ownWebhookOperations = (): Operations => ({
  'webhook.find': {
    summary: 'List an organization’s webhooks',
    query: listInput.shape,
    answer: enveloped(z.array(webhook)),
  },
  'webhook.create': {
    summary: 'Add a webhook, and get its secret',
    input: createInput,
    answer: enveloped(withSecret),
    creates: true,
  },
  'webhook.update': {
    summary: 'Change a webhook',
    path: byId,
    input: updateInput,
    answer: enveloped(webhook),
  },
  'webhook.delete': { summary: 'Remove a webhook and its deliveries', path: byId },
  'webhook.rotateSecret': {
    summary: 'Replace a webhook’s secret',
    path: byId,
    answer: enveloped(withSecret),
  },
  'webhook.sendTest': { summary: 'Send a test event', path: byId, answer: enveloped(delivery) },
  'webhook.findDeliveries': {
    summary: 'List a webhook’s deliveries, the newest first',
    path: byId,
    query: pagedInput.shape,
    answer: pagedAnswer(delivery),
  },
  'webhook.resend': {
    summary: 'Send a delivery again',
    path: { ...byId, delivery: documentId.describe('The delivery’s documentId.') },
    answer: enveloped(delivery),
  },
});
