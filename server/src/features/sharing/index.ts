import { isMedia, ORGANIZATION } from '../../common/uids';
import type { Feature } from '../../core/api/feature';
import { crossLinkRules } from '../../core/ownership/cross-links';
import { scopedTypes } from '../../core/plan/registry';
import { readSteps } from '../../core/read/steps';
import { inputChecks } from '../../core/start-up/install';
import { writeSteps } from '../../core/write/steps';
import { addGraphqlFlag } from '../../strapi/app/graphql';
import { tableOf } from '../../strapi/database/sql';
import { organizationSteps } from '../organizations/steps';
import { addSharedAccess } from './access';
import { hasLibraryTypes } from './libraries';
import { fromLibrary } from './marks';
import { librarySteps } from './organization-steps';
import { sharingReadSteps } from './read-steps';
import { libraryRoutes } from './routes';
import { library } from './service';
import { assertSubmitsNoPrivate, submissionSteps } from './submissions';
import { allowedLibraryLinks, libraryWriteSteps } from './write-steps';

export const sharingFeature: Feature = {
  services: { library },
  routes: libraryRoutes,
  indexes: () =>
    hasLibraryTypes() ? [{ table: tableOf(ORGANIZATION), columns: ['library'] }] : [],
  install() {
    addSharedAccess();
    readSteps.add(sharingReadSteps);
    writeSteps.add(libraryWriteSteps);
    writeSteps.add(submissionSteps);
    crossLinkRules.add({ allowed: allowedLibraryLinks });
    inputChecks.add(assertSubmitsNoPrivate);
    organizationSteps.add(librarySteps);
    const libraryTypes = scopedTypes().filter(({ uid, library }) => library && !isMedia(uid));
    addGraphqlFlag(
      libraryTypes.map(({ uid }) => uid),
      'fromLibrary',
      async (uid, id) => (await fromLibrary(uid, [id])).length > 0
    );
  },
};
