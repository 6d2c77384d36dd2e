import { setTimeout as sleep } from 'node:timers/promises';

import { internals } from '../host/host';

export interface Webhook {
  id: string;
  name: string;
  url: string;
  events: string[];
}

/** Whose events a webhook receives. Organizations and groups are given by documentId. */
export interface Binding {
  organization?: string;
  userGroup?: string;
  platformWide?: boolean;
}

/** A row of Strapi's table of webhooks. */
interface StoredWebhook {
  id: number;
  name: string;
  url: string;
  enabled: boolean;
  tenancyBinding: Binding | null;
}

export const WEBHOOK = 'strapi::webhook';

/** As long as Strapi waits for one receiver. */
const DELIVERY_TIMEOUT_MS = 10_000;

const store = (): any => internals().get('webhookStore');
const runner = (): any => internals().get('webhookRunner');

export const allWebhooks = (): Promise<Webhook[]> => store().findWebhooks();

export const allowedWebhookEvents = (): string[] => [...store().allowedEvents.values()];

/** Saves a webhook the way Strapi's own form does. */
export async function saveWebhook(webhook: Webhook): Promise<void> {
  runner().update(await store().updateWebhook(webhook.id, webhook));
}

export function allowWebhookEvent(event: string): void {
  store().addAllowedEvent(event.toUpperCase().replace(/\W/g, '_'), event);
}

/**
 * A webhook has no documentId, and `strapi import` gives it a new id. So its binding is a column of
 * its own row, which Strapi exports, imports and deletes with it. Call before the database opens.
 */
export function addBindingColumn(): void {
  const models: any[] = internals().get('models').get();
  models.find(({ uid }) => uid === WEBHOOK).attributes.tenancyBinding = { type: 'json' };
}

export const storedWebhooks = (where: object = {}): Promise<StoredWebhook[]> =>
  internals().db.query(WEBHOOK).findMany({ where, orderBy: 'id' });

/** Returns null if there is no such webhook. */
export const storeBinding = (id: number, binding: Binding | null): Promise<StoredWebhook | null> =>
  internals()
    .db.query(WEBHOOK)
    .update({ where: { id }, data: { tenancyBinding: binding } });

/** Whether this instance sends any event to a webhook. */
export const sendsWebhooks = (): boolean => runner().webhooksMap.size > 0;

/** Whether this is an event listener of Strapi's webhook runner, which all webhooks share. */
export const isWebhookListener = (listener: unknown): boolean =>
  [...runner().listeners.values()].includes(listener);

/** Waits for running deliveries. They read the database, so a command must not close it earlier. */
export async function whenDelivered(): Promise<void> {
  const deadline = Date.now() + DELIVERY_TIMEOUT_MS;
  while (runner().queue.running > 0 && Date.now() < deadline) await sleep(20);
}
