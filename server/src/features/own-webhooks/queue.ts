import { batches, groupBy, isRecord } from '../../common/collections';
import { type Subject, subjectOf } from '../../common/event-subject';
import { isDocumentId } from '../../common/ids';
import { versionsOf } from '../../core/ownership/versions';
import { afterCommit } from '../../strapi/database/transactions';
import { host, perApp } from '../../strapi/host/host';
import { findOrganization } from '../organizations/groups';
import { forBound, withoutContent } from '../webhooks/delivery';
import { inBackground, later, logFailure } from './background';
import { insertDeliveries } from './deliveries';
import { WEBHOOK_EVENTS } from './inputs';
import { findWebhooks, type WebhookRecord } from './records';
import { wakeSender } from './sender';

// A write only notes its event. The events of a short span then share one statement that looks for
// webhooks, so the write waits for nothing, and no list of webhooks is cached.

const SPAN_MS = 50;
const MAX_PAYLOAD_BYTES = 256 * 1024;

interface Noted {
  organization: string;
  event: string;
  payload: Record<string, unknown>;
  time: number;
  /** The entry has moved between organizations, and the payload has only its documentId. */
  isMove?: boolean;
}

const noted = perApp((): Noted[] => []);

/** The payload of a move, unless a later move has undone it. */
async function ofMove(one: Noted, { uid, row }: Subject): Promise<Noted['payload'] | undefined> {
  const [now] = await versionsOf(uid, [row.documentId as string]);
  const own = await findOrganization({ documentId: one.organization });
  const isHere = now?.organization === own?.id;
  return own?.state !== 'inactive' && isHere === one.event.endsWith('.create')
    ? one.payload
    : undefined;
}

async function store(webhooks: WebhookRecord[], one: Noted): Promise<void> {
  const { organization, event, time } = one;
  const subject = subjectOf(event, one.payload);
  const readable = await (one.isMove && subject
    ? ofMove(one, subject)
    : forBound({ organization }, one, subject));
  if (!readable) return;
  // `forBound` lets an inactive organization's own events through.
  if (!subject && (await findOrganization({ documentId: organization }))?.state === 'inactive')
    return;
  const isTooLarge = Buffer.byteLength(JSON.stringify(readable)) > MAX_PAYLOAD_BYTES;
  const payload = isTooLarge ? withoutContent(readable, subject) : readable;
  await insertDeliveries(webhooks, { event, payload, time });
  wakeSender();
}

const failed = (error: unknown): void => logFailure('queue an organization’s webhook', error);

async function storeAll(events: Noted[]): Promise<void> {
  const byOrganization = groupBy(events, ({ organization }) => organization);
  for (const batch of batches([...byOrganization.keys()])) {
    const found = await inBackground(() => findWebhooks('organization', batch));
    // Each organization has one job in line at a time, so that its bulk write holds up no other.
    const jobs = [...groupBy(found, ({ organization }) => organization)].map(async ([id, own]) => {
      for (const one of byOrganization.get(id) ?? []) {
        const wanting = own.filter((hook) => hook.isEnabled && hook.events.includes(one.event));
        if (wanting.length > 0) await inBackground(() => store(wanting, one)).catch(failed);
      }
    });
    await Promise.all(jobs);
  }
}

const storing = perApp(() => new Set<Promise<void>>());

/** Turns the noted events into deliveries, and waits for those that are being stored already. */
export async function storeNotedEvents(): Promise<void> {
  const job = storeAll(noted().splice(0)).catch(failed);
  storing().add(job);
  await Promise.all(storing());
  storing().delete(job);
}

export function note(event: string, payload: unknown, isMove?: true): Promise<void> | undefined {
  if (!isRecord(payload) || !isRecord(payload.organization)) return undefined;
  const organization = payload.organization.documentId;
  if (!isDocumentId(organization)) return undefined;
  // The upload plugin does not wait for a transaction around it before it emits.
  return afterCommit(() => {
    if (noted().push({ organization, event, payload, time: Date.now(), isMove }) === 1)
      later(SPAN_MS, () => noted().length > 0 && storeNotedEvents());
  });
}

/** Call before the app adds listeners, because one that throws or hangs stops those after it. */
export function listenForEvents(): void {
  for (const event of WEBHOOK_EVENTS)
    host().eventHub.on(event, async (payload) => note(event, payload));
}
