import { withoutContext } from '../host/context';
import { internals } from '../host/host';
import type { Webhook } from '../app/webhooks';
import { patch } from './patch';
import type { Place } from './places';

export interface Delivery {
  webhook: Webhook;
  /** False for a webhook that the app's code gave to Strapi's runner without saving it. */
  wasStored: boolean;
  event: string;
  payload: Record<string, unknown>;
}

const registered = (name: string): Place => ({
  name: `strapi.get('${name}')`,
  find: () => internals().get(name),
});

const RUNNER = registered('webhookRunner');
const STORE = registered('webhookStore');

/** Lets `payloadFor` decide what each webhook is sent. If it gives undefined, nothing is sent. */
export function hookWebhooks(
  payloadFor: (delivery: Delivery) => Promise<object | undefined>
): void {
  const stored = new WeakSet<Webhook>();
  for (const method of ['findWebhook', 'findWebhooks', 'createWebhook', 'updateWebhook']) {
    patch(STORE, method, async (original, ...args) => {
      const result = await original(...args);
      for (const webhook of [result ?? []].flat()) stored.add(webhook);
      return result;
    });
  }

  // All webhooks share this listener, so it does not belong to the request that saved the first.
  patch(RUNNER, 'createListener', (original, event) => withoutContext(() => original(event)));

  patch(RUNNER, 'run', (original, webhook, event, payload) => {
    // The panel's button "Trigger" sends an empty event, and shows the receiver's answer.
    if (event === 'trigger-test') return original(webhook, event, payload);
    // Strapi's queue runs in the scope and the transaction of whichever write set it going.
    return withoutContext(async () => {
      const wasStored = stored.has(webhook);
      const sent = await payloadFor({ webhook, wasStored, event, payload: payload ?? {} });
      return sent ? original(webhook, event, sent) : { statusCode: 204 };
    });
  });
}
