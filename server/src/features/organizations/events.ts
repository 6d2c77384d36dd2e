import { allowWebhookEvent } from '../../strapi/app/webhooks';
import { afterCommit } from '../../strapi/database/transactions';
import { extensionPoint } from '../../strapi/host/extension-point';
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

/** Lets a feature act on events in the transaction of their change. */
export const eventSteps =
  extensionPoint<(event: TenancyEvent, payloads: object[]) => Promise<void>>();

/** Emits on Strapi's event hub once the change is committed. A listener's error is only logged. */
export async function emitEach(event: TenancyEvent, payloads: object[]): Promise<void> {
  for (const step of eventSteps.all()) await step(event, payloads);
  const { eventHub, log } = host();
  for (const payload of payloads)
    await afterCommit(() => {
      eventHub
        .emit(fullName(event), payload)
        .catch((error: unknown) =>
          log.error(`[tenancy] A listener of ${fullName(event)} failed: ${String(error)}`)
        );
    });
}

export const emit = (event: TenancyEvent, payload: object): Promise<void> =>
  emitEach(event, [payload]);

export function allowAsWebhooks(): void {
  for (const event of EVENTS) allowWebhookEvent(fullName(event));
}
