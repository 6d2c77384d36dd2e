import type { Feature } from '../../core/api/feature';

export const activityFeature: Feature = {};
