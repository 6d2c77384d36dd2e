import type { Feature } from '../../core/api/feature';
import { domain as controller } from './controller';
import { domain } from './service';

export const domainsFeature: Feature = {
  services: { domain },
  controllers: { domain: controller },
};
