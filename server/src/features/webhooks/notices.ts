import { finding } from '../../core/api/finding';
import { storedWebhooks, WEBHOOK } from '../../strapi/app/webhooks';
import { host } from '../../strapi/host/host';
import type { Finding } from '../../types';

export async function webhookNotices(): Promise<Finding[]> {
  const unbound = (await storedWebhooks()).filter(
    ({ enabled, tenancyBinding }) => enabled && !tenancyBinding
  );
  return finding(
    'UNBOUND_WEBHOOK',
    WEBHOOK,
    unbound.map(({ name }) => name),
    'These webhooks are not bound, so they hear which entries of every organization change, and get none of their content.',
    "Bind each to its organization or make it platform-wide, under Settings, Tenancy in the admin panel, or with bind or markPlatformWide of strapi.plugin('multi-tenant').service('webhook')."
  );
}

export async function warnOfUnboundWebhooks(): Promise<void> {
  for (const { examples, message, remedy } of await webhookNotices())
    host().log.warn(`[tenancy] ${examples.join(', ')}: ${message} ${remedy}`);
}
