import { FILE, FOLDER } from '../../common/uids';
import { setting } from '../../config';
import type { Feature } from '../../core/api/feature';
import { addPublicFlag } from '../../strapi/hooks/public-flag';
import { addOwners } from '../../strapi/hooks/schemas';
import { fileNotices } from './audit';
import { settleOlderFiles } from './first-start';
import { installMedia } from './install';
import { assertFilesCanBePrivate } from './private/install';

export const mediaFeature: Feature = {
  notices: fileNotices,
  register() {
    if (setting('media')) addOwners([FILE, FOLDER]);
    addPublicFlag(setting('media'));
  },
  install: installMedia,
  afterSync: settleOlderFiles,
  started: assertFilesCanBePrivate,
};
