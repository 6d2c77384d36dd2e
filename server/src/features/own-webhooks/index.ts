import type { Feature } from '../../core/api/feature';

export const ownWebhooksFeature: Feature = {};
