import { factories } from '@strapi/strapi';

import { GROUP, ORGANIZATION } from '../../common/uids';
import type { Feature } from '../../core/api/feature';
import { writeSteps } from '../../core/write/steps';
import { organization as controller } from './controller';
import { allowAsWebhooks } from './events';
import { userGroup } from './group-service';
import { watchGroups } from './group-writes';
import { hasFeature } from '../sites/has-feature';
import { watchOrganizations } from './organization-writes';
import { contentApiRoutes } from './routes';
import { organization } from '../provisioning/service';
import { refuseBottomlessSettings } from './settings';
import { watchDirectory } from './tree-writes';

export const organizationsFeature: Feature = {
  services: { organization, 'user-group': userGroup },
  controllers: { organization: controller, 'user-group': factories.createCoreController(GROUP) },
  policies: { 'has-feature': hasFeature },
  routes: { contentApi: contentApiRoutes },
  install() {
    writeSteps.add({
      statement(statement) {
        if (statement.uid === GROUP) return watchGroups(statement);
        return statement.uid === ORGANIZATION ? watchOrganizations(statement) : undefined;
      },
      relations: watchDirectory,
    });
    refuseBottomlessSettings();
  },
  bootstrap: async () => allowAsWebhooks(),
};
