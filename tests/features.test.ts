import { readFileSync } from 'node:fs';
import { join } from 'node:path';

import { ROOT } from './support/database';
import { STRAPI_HAS } from './support/features';

const { version } = JSON.parse(
  readFileSync(join(ROOT, 'node_modules/@strapi/strapi/package.json'), 'utf8')
);

(version.localeCompare('5.54.0', 'en', { numeric: true }) >= 0 ? it : it.skip)(
  'skips no test for want of a feature, from Strapi 5.54.0 on',
  () => expect(Object.keys(STRAPI_HAS).filter((feature) => !STRAPI_HAS[feature])).toEqual([])
);
