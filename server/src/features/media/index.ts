import { FILE, FOLDER } from '../../common/uids';
import { setting } from '../../config';
import type { Feature } from '../../core/api/feature';
import { tableOf } from '../../strapi/database/sql';
import { createTextFilesTable } from '../../strapi/database/text-files';
import { addPublicFlag } from '../../strapi/patches/public-flag';
import { addOwners } from '../../strapi/patches/schemas';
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
  declarations: () =>
    (setting('media') ? [FILE, FOLDER] : []).map((uid) => ({
      uid,
      scoped: true,
      library: true,
      isStrapis: true,
      source: 'The option "media"',
    })),
  // A URL in a text is matched to its file by the hash.
  indexes: () => (setting('media') ? [{ table: tableOf(FILE), columns: ['hash'] }] : []),
  install: installMedia,
  async migrate() {
    if (setting('media')) await createTextFilesTable();
  },
  afterSync: settleOlderFiles,
  started: assertFilesCanBePrivate,
};
