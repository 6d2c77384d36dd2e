/** A webhook that an organization's owners manage, as opposed to one of Strapi's. */
export interface OwnWebhook {
  documentId: string;
  /** The organization's documentId. */
  organization: string;
  name: string;
  url: string;
  /** Such as `entry.publish`, `media.create` or `multi-tenant.member.add`. */
  events: string[];
  /** The plugin turns it off when the receiver answers 410, or has failed for three days. */
  enabled: boolean;
  createdAt: string;
}

export interface OwnWebhookWithSecret extends OwnWebhook {
  /** Verifies the signatures. It is never shown again. */
  secret: string;
}

export interface WebhookDelivery {
  /** Sent as `webhook-id`, and the same in every attempt. */
  documentId: string;
  /** The webhook's documentId. */
  webhook: string;
  event: string;
  status: 'pending' | 'delivered' | 'failed';
  attempts: number;
  /** The HTTP status of the last attempt. */
  responseStatus: number | null;
  /** Why the last attempt got no answer. `address`: the host has no public IP address. */
  failure: 'address' | 'certificate' | 'connection' | 'timeout' | null;
  createdAt: string;
  lastAttemptAt: string | null;
  nextAttemptAt: string | null;
}

interface WebhookValues {
  name: string;
  url: string;
  events: string[];
  /** Default: true. */
  enabled?: boolean;
}

/** `webhook` and `delivery` are documentIds. Only owners and the platform may call these. */
export interface OwnWebhookMethods {
  /** `organization` defaults to the current one, here and in `create`. */
  list(input?: { organization?: string }): Promise<OwnWebhook[]>;
  create(input: WebhookValues & { organization?: string }): Promise<OwnWebhookWithSecret>;
  update(input: Partial<WebhookValues> & { webhook: string }): Promise<OwnWebhook>;
  remove(input: { webhook: string }): Promise<OwnWebhook>;
  /** The old secret signs nothing from now on. */
  rotateSecret(input: { webhook: string }): Promise<OwnWebhookWithSecret>;
  /** Queues the event `webhook.test`, which is tried once. */
  sendTest(input: { webhook: string }): Promise<WebhookDelivery>;
  /** The newest first. */
  listDeliveries(input: {
    webhook: string;
    pagination?: { page?: number; pageSize?: number };
  }): Promise<WebhookDelivery[]>;
  countDeliveries(input: { webhook: string }): Promise<number>;
  /** Makes a delivery due now, whatever its status. */
  resend(input: { webhook: string; delivery: string }): Promise<WebhookDelivery>;
}
