export type OwnWebhookMethods = Record<never, never>;
