import { randomBytes } from 'node:crypto';

import { ORGANIZATION, WEBHOOK, WEBHOOK_DELIVERY } from '../../common/uids';
import { from, type Query, run, tableOf } from '../../strapi/database/sql';
import type { WebhookDelivery } from '../../types';
import type { WebhookRecord } from './records';

// The table of deliveries is both the queue and the log. A delivery is pending for as long as it
// has a `due_at`. Times are in milliseconds, so instances in different time zones agree on them.

const deliveries = (): Query => from(tableOf(WEBHOOK_DELIVERY));

export const deliveriesOf = ({ documentId }: WebhookRecord): Query =>
  deliveries().where({ webhook: documentId });

export interface DeliveryRow {
  id: number;
  document_id: string;
  webhook: string;
  event: string;
  payload: string;
  outcome: WebhookDelivery['status'];
  attempts: number;
  response_status: number | null;
  failure: WebhookDelivery['failure'];
  queued_at: number | string;
  attempted_at: number | string | null;
  due_at: number | string | null;
  claimed_until: number | string;
}

const timeOf = (stored: number | string): string => new Date(Number(stored)).toISOString();

export async function readDeliveries(query: Query): Promise<WebhookDelivery[]> {
  const rows = await run<DeliveryRow[]>(
    query
      .select('document_id', 'webhook', 'event', 'outcome', 'attempts', 'response_status')
      .select('failure', 'queued_at', 'attempted_at', 'due_at')
  );
  return rows.map((row) => ({
    documentId: row.document_id,
    webhook: row.webhook,
    event: row.event,
    status: row.outcome,
    attempts: row.attempts,
    responseStatus: row.response_status,
    failure: row.failure,
    createdAt: timeOf(row.queued_at),
    lastAttemptAt: row.attempted_at === null ? null : timeOf(row.attempted_at),
    nextAttemptAt: row.due_at === null ? null : timeOf(row.due_at),
  }));
}

/** Stores one delivery for each webhook, and returns their documentIds. */
export async function insertDeliveries(
  webhooks: WebhookRecord[],
  { event, payload, time }: { event: string; payload: object; time: number }
): Promise<string[]> {
  const text = JSON.stringify(payload);
  const rows = webhooks.map(({ organization, documentId }) => ({
    document_id: randomBytes(12).toString('hex'),
    organization,
    webhook: documentId,
    event,
    payload: text,
    outcome: 'pending',
    attempts: 0,
    queued_at: time,
    due_at: time,
    claimed_until: 0,
  }));
  await run(deliveries().insert(rows));
  return rows.map((row) => row.document_id);
}

export const giveUpPending = (webhook: WebhookRecord): Promise<unknown> =>
  run(
    deliveriesOf(webhook).where({ outcome: 'pending' }).update({ outcome: 'failed', due_at: null })
  );

/** Deliveries wait while their organization is not active, which includes one that is detached. */
const due = (now: number): Query =>
  from(`${tableOf(WEBHOOK_DELIVERY)} as d`)
    .join(`${tableOf(WEBHOOK)} as w`, 'w.document_id', 'd.webhook')
    .join(`${tableOf(ORGANIZATION)} as o`, 'o.document_id', 'w.organization')
    .whereRaw(`coalesce(o.state, '') not in ('maintenance', 'inactive')`)
    .where('d.outcome', 'pending')
    .where('d.due_at', '<=', now)
    .where('d.claimed_until', '<=', now);

export const dueWebhooks = (
  now: number
): Promise<Array<{ webhook: string; organization: string }>> =>
  run(due(now).distinct('d.webhook', 'w.organization'));

/** When the next delivery becomes due, if any does. */
export async function nextDueTime(now: number): Promise<number> {
  const later = deliveries().where('due_at', '>', now).orderBy('due_at').limit(1);
  const [time = Infinity] = await run<Array<number | string>>(later.pluck('due_at'));
  return Number(time);
}

/**
 * Takes a webhook's oldest due delivery away from the other instances for a while. If this instance
 * dies, the claim runs out.
 */
export async function claimNext(
  webhook: string,
  duration: number
): Promise<DeliveryRow | undefined> {
  const now = Date.now();
  const row = await run<DeliveryRow | undefined>(
    due(now).where('d.webhook', webhook).orderBy(['d.due_at', 'd.id']).first('d.*')
  );
  if (!row) return undefined;
  const claim = { claimed_until: now + duration };
  const isClaimed = await run<number>(unchanged(row).where({ outcome: 'pending' }).update(claim));
  return isClaimed ? { ...row, ...claim } : undefined;
}

/** Matches the delivery unless another instance has claimed or attempted it since it was read. */
export const unchanged = ({ id, attempts, claimed_until }: DeliveryRow): Query =>
  deliveries().where({ id, attempts, claimed_until });

const RETENTION_MS = 14 * 24 * 60 * 60 * 1000;
const PRUNED_AT_ONCE = 500;

/** Deletes a batch of old deliveries. Returns true if there may be more. */
export async function pruneSome(): Promise<boolean> {
  const old = deliveries().where('queued_at', '<', Date.now() - RETENTION_MS);
  const ids = await run<number[]>(old.limit(PRUNED_AT_ONCE).pluck('id'));
  if (ids.length > 0) await run(deliveries().whereIn('id', ids).delete());
  return ids.length === PRUNED_AT_ONCE;
}
