import { isMedia } from '../../common/uids';
import type { Feature } from '../../core/api/feature';
import { ownedTypes } from '../../core/plan/registry';
import { addGraphqlFlag } from '../../strapi/app/graphql';
import { organizationSteps } from '../organizations/steps';
import { fromLibrary } from './marks';
import { librarySteps } from './organization-steps';
import { libraryRoutes } from './routes';
import { library } from './service';

export const sharingFeature: Feature = {
  services: { library },
  routes: libraryRoutes,
  install() {
    organizationSteps.add(librarySteps);
    const lending = ownedTypes().filter(({ uid, library }) => library && !isMedia(uid));
    addGraphqlFlag(
      lending.map(({ uid }) => uid),
      'fromLibrary',
      async (uid, id) => (await fromLibrary(uid, [id])).length > 0
    );
  },
};
