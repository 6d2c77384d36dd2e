import { WEBHOOK, type Webhook } from '../app/webhooks';
import { withoutContext } from '../host/context';
import { internals } from '../host/host';
import { patch } from './patch';
import type { Place } from './places';

export interface Delivery {
  webhook: Webhook;
  /** False for a webhook that the app's code gave to Strapi's runner without saving it. */
  wasStored: boolean;
  event: string;
  payload: Record<string, unknown>;
}

const RUNNER: Place = {
  name: "strapi.get('webhookRunner')",
  find: () => internals().get('webhookRunner'),
};

/**
 * Returns a test for whether this instance has ever read a webhook from Strapi's table or saved it
 * there.
 */
function storedWebhookTest(): (webhook: Webhook) => boolean {
  const seen = new Set<string>();
  const keyOf = ({ id, url }: Webhook): string => `${id} ${url}`;
  function note({ result }: any): void {
    for (const row of [result ?? []].flat()) seen.add(keyOf(row));
  }
  internals().db.lifecycles.subscribe({
    models: [WEBHOOK],
    afterFindOne: note,
    afterFindMany: note,
    afterCreate: note,
    afterUpdate: note,
  });
  return (webhook) => seen.has(keyOf(webhook));
}

/** Lets `payloadFor` decide what each webhook is sent. If it returns undefined, nothing is sent. */
export function patchWebhooks(
  payloadFor: (delivery: Delivery) => Promise<object | undefined>
): void {
  const isStored = storedWebhookTest();
  patch(RUNNER, 'run', (original, webhook, event, payload) => {
    // The panel's button "Trigger" sends an empty event, and shows the receiver's answer.
    if (event === 'trigger-test') return original(webhook, event, payload);
    // Strapi's queue would run in the scope and the transaction of whichever write started it.
    return withoutContext(async () => {
      const wasStored = isStored(webhook);
      const sent = await payloadFor({ webhook, wasStored, event, payload: payload ?? {} });
      return sent ? original(webhook, event, sent) : { statusCode: 204 };
    });
  });
}
