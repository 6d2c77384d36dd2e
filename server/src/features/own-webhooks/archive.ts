import { z } from 'zod';

import type { ArchivedRecords } from '../../core/api/archived-records';
import { MAX_WEBHOOKS, webhookValues } from './inputs';
import { findWebhooks, insertWebhook } from './records';
import { isHttpUrl } from './target';

const item = z.object({
  name: webhookValues.shape.name,
  // Where the URL leads is checked before each request.
  url: webhookValues.shape.url.refine(isHttpUrl),
  secret: z.string().regex(/^whsec_[A-Za-z0-9+/]{43}=$/),
  events: z.array(z.string()),
  readableTypes: z.array(z.string()).nullable(),
  isEnabled: z.boolean(),
});

/** Deliveries are left out, so that restoring an archive sends nothing a second time. */
export const archivedWebhooks: ArchivedRecords<z.output<typeof item>> = {
  name: 'webhooks',
  item,
  isCopied: false,
  async *read(organization) {
    const records = await findWebhooks('organization', [organization]);
    if (records.length > 0) yield records.map((record) => item.parse(record));
  },
  async write(items, { documentId: organization, hasMembers }) {
    const room = MAX_WEBHOOKS - (await findWebhooks('organization', [organization])).length;
    // A staging app must not call the customer's receivers, and has no owner to turn them off.
    for (const values of items.slice(0, room))
      await insertWebhook({ ...values, isEnabled: values.isEnabled && hasMembers, organization });
  },
};
