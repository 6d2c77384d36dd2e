import type { Feature } from '../../core/api/feature';
import { describeRoutes } from './describe';

export const openapiFeature: Feature = {
  register: describeRoutes,
};
