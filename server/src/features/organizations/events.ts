import { allowWebhookEvent } from '../../strapi/app/webhooks';
import { afterCommit } from '../../strapi/database/transactions';
import { host } from '../../strapi/host/host';

export const EVENTS = [
  'organization.create',
  'organization.update',
  'organization.delete',
  'member.add',
  'member.update',
  'member.remove',
  'invitation.create',
  'invitation.resend',
  'invitation.revoke',
  'invitation.accept',
  'invitation.decline',
  'domain.add',
  'domain.update',
  'domain.remove',
] as const;

export type TenancyEvent = (typeof EVENTS)[number];

const fullName = (event: TenancyEvent): string => `multi-tenant.${event}`;

/** Emits on Strapi's event hub once the change is committed. A listener's error is only logged. */
export function emit(event: TenancyEvent, payload: object): Promise<void> {
  const { eventHub, log } = host();
  return afterCommit(() => {
    eventHub
      .emit(fullName(event), payload)
      .catch((error: unknown) =>
        log.error(`[tenancy] A listener of ${fullName(event)} failed: ${String(error)}`)
      );
  });
}

export function allowAsWebhooks(): void {
  for (const event of EVENTS) allowWebhookEvent(fullName(event));
}
