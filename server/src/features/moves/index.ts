import type { Feature } from '../../core/api/feature';
import { ownership } from './service';

export const movesFeature: Feature = {
  services: { ownership },
};
