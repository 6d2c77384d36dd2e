import { z } from 'zod';

import { ORGANIZATION } from '../../common/uids';
import { getService } from '../../core/api/get-service';
import { documentId, parse } from '../../core/api/input';
import { bypass } from '../../core/context/bypass';
import { type Binding, storedWebhooks } from '../../strapi/app/webhooks';
import { host } from '../../strapi/host/host';
import type { WebhookRow } from '../../types/screens';
import { placeOf } from '../members/memberships';
import { groupsByDocumentId } from '../organizations/groups';

const bindingInput = z
  .strictObject({ organization: documentId, userGroup: documentId, platformWide: z.literal(true) })
  .partial()
  .refine(
    (given) => Object.keys(given).length <= 1,
    'Give at most one of "organization", "userGroup" and "platformWide"'
  );

async function boundTo(binding: Binding): Promise<Pick<WebhookRow, 'organization' | 'userGroup'>> {
  const [group] = await groupsByDocumentId([binding.userGroup]);
  if (group) return placeOf(group);
  if (!binding.organization) return { organization: null, userGroup: null };
  const where = { documentId: binding.organization };
  const found = await bypass('service bookkeeping', () =>
    host().db.query(ORGANIZATION).findOne({ where })
  );
  const organization = found && { ...where, name: found.name, slug: found.slug };
  return { organization, userGroup: null };
}

export async function webhookRows(): Promise<WebhookRow[]> {
  const rows: WebhookRow[] = [];
  for (const { id, name, url, enabled, tenancyBinding } of await storedWebhooks()) {
    const platformWide = tenancyBinding?.platformWide === true;
    const place = await boundTo(tenancyBinding ?? {});
    rows.push({ id: String(id), name, url, isEnabled: enabled, platformWide, ...place });
  }
  return rows;
}

export function setWebhookBinding(webhook: string, input: unknown): Promise<void> {
  const { organization, userGroup, platformWide } = parse(bindingInput, input);
  const service = getService('webhook');
  if (organization) return service.bind({ webhook, organization });
  if (userGroup) return service.bind({ webhook, userGroup });
  return platformWide ? service.markPlatformWide({ webhook }) : service.unbind({ webhook });
}
