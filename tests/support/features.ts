import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

import { ROOT } from './database';

function mentions(file, text = '') {
  const path = join(ROOT, 'node_modules/@strapi', file);
  return existsSync(path) && readFileSync(path, 'utf8').includes(text);
}

const POPULATE = 'database/dist/query/helpers/populate/apply.js';
const ADMIN = 'admin/dist/server/server/src';

/** What older versions of Strapi lack. `tests/features.test.ts` holds the usual one to all of them. */
export const STRAPI_HAS = {
  adminTokens: mentions(`${ADMIN}/routes/admin-tokens.js`),
  mcp: mentions('core/dist/providers/mcp.js'),
  openApiRoute: mentions('core/dist/services/server/openapi.js'),
  sessionList: mentions(`${ADMIN}/routes/users.js`, '/users/me/sessions'),
  singleFileRoutes: mentions('upload/dist/server/routes/admin.js', 'admin-upload.replaceFile'),
  uploadFromUrls: mentions('upload/dist/server/routes/admin.js', 'admin-upload.uploadFromUrls'),
  hiddenTypePermissions: mentions(
    'content-manager/dist/server/services/permission.js',
    'findAllContentTypes'
  ),
  fillFromLocale: mentions('i18n/dist/server/services/fill-from-locale.js'),
  componentsInNewLocales: mentions(
    'core/dist/services/document-service/internationalization.js',
    'populate'
  ),
  filteredUserCounts: mentions(
    'plugin-users-permissions/dist/server/services/user.js',
    '.count(query)'
  ),
  morphCounts: mentions(POPULATE, 'results, populateValue, isCount }'),
  emptyMediaLists: mentions(POPULATE, 'matchingRows || []'),
  morphToOneInDocuments: mentions(
    'core/dist/services/document-service/transform/relations/utils/map-relation.js',
    'morphToOne'
  ),
};

export const itWith = (feature) => (STRAPI_HAS[feature] ? it : it.skip);

/** A GraphQL plugin of another version than Strapi's knows none of its errors, and only logs them. */
export const HIDES_GRAPHQL_ERRORS = mentions(
  'plugin-graphql/node_modules/@strapi/utils/package.json'
);
