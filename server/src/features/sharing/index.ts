import { isMedia } from '../../common/uids';
import type { Feature } from '../../core/api/feature';
import { ownedTypes } from '../../core/plan/registry';
import { addGraphqlFlag } from '../../strapi/app/graphql';
import { fromLibrary } from './marks';
import { library } from './service';

export const sharingFeature: Feature = {
  services: { library },
  install() {
    const lending = ownedTypes().filter(({ uid, library }) => library && !isMedia(uid));
    addGraphqlFlag(
      lending.map(({ uid }) => uid),
      'fromLibrary',
      async (uid, id) => (await fromLibrary(uid, [id])).length > 0
    );
  },
};
