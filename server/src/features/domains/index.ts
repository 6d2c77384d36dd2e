import type { Feature } from '../../core/api/feature';
import { organizationSteps } from '../organizations/steps';
import { domain as controller } from './controller';
import { domainOperations } from './operations';
import { retireDomains } from './records';
import { domainRoutes } from './routes';
import { domain } from './service';

export const domainsFeature: Feature = {
  services: { domain },
  controllers: { domain: controller },
  install() {
    organizationSteps.add({
      afterDelete: ({ documentId }) => retireDomains({ organization: documentId }),
    });
  },
  routes: domainRoutes,
  operations: domainOperations,
};
