import { SCREEN_ACTIONS } from '../../common/screen-actions';
import type { Feature } from '../../core/api/feature';
import { getService } from '../../core/api/get-service';
import { forStaff, screenRoute } from '../../core/api/screens';
import { searchAccounts } from '../members/accounts';
import { explainAccess } from './explain-access';
import { typeIsolation } from './type-isolation';

const { inspect } = SCREEN_ACTIONS;

export const auditRoutes: Feature['routes'] = {
  admin: [
    screenRoute('GET', '/isolation/types', [inspect], forStaff(typeIsolation)),
    screenRoute(
      'GET',
      '/isolation/audit',
      [inspect],
      forStaff(() => getService('audit').run())
    ),
    screenRoute(
      'GET',
      '/isolation/accounts',
      [inspect],
      forStaff((ctx) => searchAccounts(ctx.query))
    ),
    screenRoute(
      'GET',
      '/isolation/reach',
      [inspect],
      forStaff((ctx) => explainAccess(ctx.query))
    ),
  ],
};
