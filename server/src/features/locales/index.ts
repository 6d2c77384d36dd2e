import type { Feature } from '../../core/api/feature';
import { organizationSteps } from '../organizations/steps';
import { localeSteps } from './organization-steps';

export const localesFeature: Feature = {
  install() {
    organizationSteps.add(localeSteps);
  },
};
