export type {
  OwnWebhook,
  OwnWebhookWithSecret,
  WebhookDelivery,
} from '../../../../server/src/types/webhooks';
