import type { Intent } from '../../common/caller';
import { isDocumentId } from '../../common/ids';
import { parse } from '../../core/api/input';
import { pagedInput, rangeOf } from '../../core/api/paging';
import { currentAccess, forgetAccess } from '../../core/context/current-access';
import { lockGroupsAndMembers } from '../../strapi/database/locks/organizations';
import { countOf, type Query, run } from '../../strapi/database/sql';
import { afterCommit, atomically } from '../../strapi/database/transactions';
import { refusal } from '../../strapi/host/errors';
import type { Organization, OwnWebhookMethods, WebhookDelivery } from '../../types';
import { ownOrganization, ownOrganizationOf } from '../organizations/owned';
import { readableTypes } from './content';
import { deliveriesOf, giveUpPending, insertDeliveries, readDeliveries } from './deliveries';
import { createInput, listInput, MAX_WEBHOOKS, TEST_EVENT, updateInput } from './inputs';
import {
  asWebhook,
  deleteWebhook,
  findWebhooks,
  insertWebhook,
  newSecret,
  updateWebhook,
  type WebhookRecord,
} from './records';
import { wakeSender } from './sender';
import { assertAllowedUrl } from './target';

type Owned = [WebhookRecord, Organization];

async function ownWebhook(id: unknown, intent: Intent): Promise<Owned> {
  const [record] = isDocumentId(id) ? await findWebhooks('document_id', [id]) : [];
  return [record, await ownOrganizationOf(record, 'webhook', intent)];
}

/** The caller's role may end during the wait for the lock, so authorize again after this. */
async function lock({ id }: Organization): Promise<void> {
  await lockGroupsAndMembers([id]);
  forgetAccess();
}

const changing = <R>(id: unknown, change: (...owned: Owned) => Promise<R>): Promise<R> =>
  atomically(async () => {
    await lock((await ownWebhook(id, 'write'))[1]);
    return change(...(await ownWebhook(id, 'write')));
  });

const deliveryOf = (record: WebhookRecord, id: unknown): Query =>
  deliveriesOf(record).where({ document_id: isDocumentId(id) ? id : '' });

async function sendSoon(record: WebhookRecord, id: unknown): Promise<WebhookDelivery> {
  const [delivery] = await readDeliveries(deliveryOf(record, id));
  if (!delivery)
    throw refusal('NOT_FOUND', 'This webhook has no such delivery. Check the documentId.');
  await afterCommit(() => wakeSender());
  return delivery;
}

export const ownWebhooks: OwnWebhookMethods = {
  async list(input = {}) {
    const { organization } = parse(listInput, input);
    const { documentId } = await ownOrganization(organization, 'webhook', 'read');
    return (await findWebhooks('organization', [documentId])).map(asWebhook);
  },

  async create(input) {
    const { organization: given, enabled = true, ...values } = parse(createInput, input);
    const owned = await ownOrganization(given, 'webhook', 'write');
    const organization = owned.documentId;
    // Query DNS before locking, so that a slow name server blocks nobody else.
    await assertAllowedUrl(values.url);
    return atomically(async () => {
      await lock(owned);
      await ownOrganization(organization, 'webhook', 'write');
      if ((await findWebhooks('organization', [organization])).length >= MAX_WEBHOOKS) {
        throw refusal(
          'LIMIT_REACHED',
          `An organization is limited to ${MAX_WEBHOOKS} webhooks. Remove one first.`,
          { limit: 'webhooks', max: MAX_WEBHOOKS }
        );
      }
      const record = await insertWebhook({
        ...values,
        organization,
        secret: newSecret(),
        readableTypes: await readableTypes(owned.id),
        isEnabled: enabled,
      });
      return { ...asWebhook(record), secret: record.secret };
    });
  },

  async update(input) {
    const { webhook, ...given } = input ?? {};
    const [before] = await ownWebhook(webhook, 'write');
    const changes = parse(updateInput, given);
    if (changes.url !== undefined && changes.url !== before.url)
      await assertAllowedUrl(changes.url);
    return changing(webhook, async (record, { id }) => {
      const { name = record.name, url = record.url, events = record.events } = changes;
      const { enabled: isEnabled = record.isEnabled } = changes;
      if (record.isEnabled && !isEnabled) await giveUpPending(record);
      // Staff who edit an owner's webhook must not send more to the owner's URL.
      const givesUrl = url !== record.url || (changes.url && !(await currentAccess()).platform);
      const types = givesUrl ? await readableTypes(id) : record.readableTypes;
      const values = { name, url, events, isEnabled, readableTypes: types };
      return asWebhook(await updateWebhook(record, values));
    });
  },

  remove: (input) =>
    changing(input?.webhook, async (record) => {
      await run(deliveriesOf(record).delete());
      await deleteWebhook(record);
      return asWebhook(record);
    }),

  rotateSecret: (input) =>
    changing(input?.webhook, async (record) => {
      const { secret } = await updateWebhook(record, { secret: newSecret() });
      return { ...asWebhook(record), secret };
    }),

  sendTest: (input) =>
    changing(input?.webhook, async (record, { documentId, slug }) => {
      const test = { event: TEST_EVENT, payload: { organization: { documentId, slug } } };
      const [id] = await insertDeliveries([record], { ...test, time: Date.now() });
      return sendSoon(record, id);
    }),

  async listDeliveries(input) {
    const [record] = await ownWebhook(input?.webhook, 'read');
    const { offset = 0, limit } = rangeOf(parse(pagedInput, input).pagination);
    const newest = deliveriesOf(record).orderBy('id', 'desc');
    return readDeliveries(limit ? newest.offset(offset).limit(limit) : newest);
  },

  async countDeliveries(input) {
    const [record] = await ownWebhook(input?.webhook, 'read');
    return countOf(deliveriesOf(record));
  },

  resend: (input) =>
    changing(input?.webhook, async (record) => {
      const due = { outcome: 'pending', due_at: Date.now() };
      await run(deliveryOf(record, input.delivery).update(due));
      return sendSoon(record, input.delivery);
    }),
};
