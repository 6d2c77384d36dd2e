import { z } from 'zod';

import { unique } from '../../common/collections';
import { PLUGIN_ID } from '../../common/uids';
import { parse } from '../../core/api/input';
import { allowedWebhookEvents, allWebhooks, saveWebhook } from '../../strapi/app/webhooks';
import { refusal } from '../../strapi/host/errors';
import type { WebhookEvents } from '../../types/screens';

// Strapi's webhook form shows a fixed table of events, and keeps any others as they are.

const isOurs = (event: string): boolean => event.startsWith(`${PLUGIN_ID}.`);

export async function webhookEvents(): Promise<WebhookEvents> {
  return {
    events: allowedWebhookEvents().filter(isOurs),
    webhooks: (await allWebhooks()).map(({ id, name, url, events }) => ({
      id,
      name,
      url,
      events: events.filter(isOurs),
    })),
  };
}

export async function setWebhookEvents(id: string, input: unknown): Promise<void> {
  const event = z.enum(allowedWebhookEvents().filter(isOurs));
  const { events } = parse(z.strictObject({ events: z.array(event) }), input);
  const webhook = (await allWebhooks()).find((other) => other.id === id);
  if (!webhook) throw refusal('NOT_FOUND', 'There is no webhook with this id. Reload the list.');
  const others = webhook.events.filter((name) => !isOurs(name));
  await saveWebhook({ ...webhook, events: [...others, ...unique(events)] });
}
