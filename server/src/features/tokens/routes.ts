import { SCREEN_ACTIONS } from '../../common/screen-actions';
import { dataOf } from '../../core/api/envelope';
import type { Feature } from '../../core/api/feature';
import { getService } from '../../core/api/get-service';
import { forStaff, inOrganization, ORGANIZATION_PATH, screenRoute } from '../../core/api/screens';
import { createOwnToken } from './own-tokens';
import { boundTokens, unbindToken, unboundTokens } from './screen';

const { read, manage, tokens } = SCREEN_ACTIONS;

export const tokenRoutes: Feature['routes'] = {
  admin: [
    screenRoute('GET', '/tokens', [manage, 'admin::api-tokens.read'], forStaff(unboundTokens)),
    screenRoute('GET', `${ORGANIZATION_PATH}/tokens`, [read], inOrganization(boundTokens)),
    screenRoute(
      'POST',
      `${ORGANIZATION_PATH}/tokens`,
      [manage, 'admin::api-tokens.update'],
      inOrganization((ctx) => getService('token').bind(dataOf(ctx)))
    ),
    screenRoute(
      'POST',
      `${ORGANIZATION_PATH}/own-tokens`,
      [manage, tokens],
      inOrganization((ctx) => createOwnToken(dataOf(ctx)))
    ),
    screenRoute(
      'DELETE',
      `${ORGANIZATION_PATH}/tokens/:id`,
      [manage],
      inOrganization((ctx) => unbindToken(ctx.params.id))
    ),
  ],
};
