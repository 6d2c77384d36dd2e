import { internals } from './host';

interface Webhook {
  id: string;
  name: string;
  url: string;
  events: string[];
}

const store = (): any => internals().get('webhookStore');

export const allWebhooks = (): Promise<Webhook[]> => store().findWebhooks();

export const allowedWebhookEvents = (): string[] => [...store().allowedEvents.values()];

/** As Strapi's own form saves a webhook. */
export async function saveWebhook(webhook: Webhook): Promise<void> {
  internals()
    .get('webhookRunner')
    .update(await store().updateWebhook(webhook.id, webhook));
}

export function allowWebhookEvent(event: string): void {
  store().addAllowedEvent(event.toUpperCase().replace(/\W/g, '_'), event);
}
