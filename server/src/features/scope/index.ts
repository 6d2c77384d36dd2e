import type { Feature } from '../../core/api/feature';
import { scope } from './service';

export const scopeFeature: Feature = {
  services: { scope },
};
