import { z } from 'zod';

import { SCREEN_ACTIONS } from '../../common/screen-actions';
import { dataOf } from '../../core/api/envelope';
import type { Feature } from '../../core/api/feature';
import { getService } from '../../core/api/get-service';
import { parse } from '../../core/api/input';
import { ORGANIZATION_PATH, screenRoute } from '../../core/api/screens';
import { untilPurged } from './unfinished';

export const purgeRoutes: Feature['routes'] = {
  contentApi: [{ method: 'POST', path: '/organizations/:id/purge', handler: 'organization.purge' }],
  admin: [
    screenRoute(
      'GET',
      `${ORGANIZATION_PATH}/purge`,
      [SCREEN_ACTIONS.purge],
      untilPurged(({ organization }) =>
        getService('organization').purge({ organization: organization.documentId, dryRun: true })
      )
    ),
    screenRoute(
      'POST',
      `${ORGANIZATION_PATH}/purge`,
      [SCREEN_ACTIONS.purge],
      untilPurged(({ organization }, ctx) => {
        const { confirm } = parse(z.object({ confirm: z.string() }), dataOf(ctx));
        return getService('organization').purge({ organization: organization.documentId, confirm });
      })
    ),
  ],
};
