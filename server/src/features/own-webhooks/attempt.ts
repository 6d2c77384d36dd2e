import { run } from '../../strapi/database/sql';
import { inBackground } from './background';
import { bodyOf } from './content';
import { claimNext, deliveriesOf, type DeliveryRow, giveUpPending, unchanged } from './deliveries';
import { TEST_EVENT } from './inputs';
import { findWebhooks, updateWebhook, type WebhookRecord } from './records';
import { type Answer, post, TIMEOUT_MS } from './request';

const [MINUTE, HOUR] = [60, 60 * 60];

/** The seconds between attempts that Standard Webhooks suggests. They add up to three days. */
const DELAYS = [5, 5 * MINUTE, 30 * MINUTE, ...[2, 5, 10, 14, 20, 24].map((hours) => hours * HOUR)];

const CLAIM_MS = 4 * TIMEOUT_MS;
const GONE = 410;

/** The reason for aborting a request when the app stops. */
export const STOPPING = Symbol('stopping');

function retryTime({ attempts, event }: DeliveryRow, { retryAfter = '' }: Answer): number | null {
  if (event === TEST_EVENT || attempts >= DELAYS.length) return null;
  const asked = Number(retryAfter) || (Date.parse(retryAfter) - Date.now()) / 1000 || 0;
  const seconds = Math.max(DELAYS[attempts] * (1 + Math.random() / 10), Math.min(asked, 24 * HOUR));
  return Date.now() + Math.round(seconds * 1000);
}

/** Whether a delivery has just used up its retries, and no later one has arrived either. */
async function isDead(webhook: WebhookRecord, { id, attempts }: DeliveryRow): Promise<boolean> {
  if (attempts !== DELAYS.length) return false;
  const arrived = deliveriesOf(webhook).where({ outcome: 'delivered' }).where('id', '>', id);
  return !(await run(arrived.first('id')));
}

async function afterFailure(
  sentTo: WebhookRecord,
  delivery: DeliveryRow,
  answer: Answer
): Promise<Partial<DeliveryRow>> {
  // An owner may have changed the webhook during the request.
  const [webhook] = await findWebhooks('document_id', [delivery.webhook]);
  let dueAt = webhook?.isEnabled ? retryTime(delivery, answer) : null;
  if (
    webhook?.url === sentTo.url &&
    (answer.status === GONE || (await isDead(webhook, delivery)))
  ) {
    await updateWebhook(webhook, { isEnabled: false });
    await giveUpPending(webhook);
    dueAt = null;
  }
  return { outcome: dueAt === null ? 'failed' : 'pending', due_at: dueAt };
}

async function record(
  webhook: WebhookRecord,
  delivery: DeliveryRow,
  answer: Answer
): Promise<void> {
  const { status = null, failure = null } = answer;
  const isDelivered = status !== null && status >= 200 && status < 300;
  const next = isDelivered
    ? { outcome: 'delivered', due_at: null }
    : await afterFailure(webhook, delivery, answer);
  await run(
    unchanged(delivery).update({
      ...next,
      attempts: delivery.attempts + 1,
      attempted_at: Date.now(),
      response_status: status,
      failure,
      claimed_until: 0,
    })
  );
}

/** Sends a webhook's next due delivery, and stores the result. Returns false if there is none. */
export async function attemptNext(id: string, controller: AbortController): Promise<boolean> {
  const [delivery, webhook] = await inBackground(async () => {
    const claimed = await claimNext(id, CLAIM_MS);
    return [claimed, claimed && (await findWebhooks('document_id', [id]))[0]] as const;
  });
  if (!delivery || !webhook) return false;
  const body = await bodyOf(webhook, delivery);
  const answer = await post(webhook, { id: delivery.document_id, body }, controller);
  await inBackground(() =>
    answer.failure && controller.signal.reason === STOPPING
      ? run(unchanged(delivery).update({ claimed_until: 0 }))
      : record(webhook, delivery, answer)
  );
  return true;
}
