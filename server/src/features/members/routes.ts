import { z } from 'zod';

import { SCREEN_ACTIONS } from '../../common/screen-actions';
import { dataOf } from '../../core/api/envelope';
import type { Feature } from '../../core/api/feature';
import { getService } from '../../core/api/get-service';
import { accountKind, parse, rowId } from '../../core/api/input';
import {
  evenIfInactive,
  forStaff,
  inOrganization,
  ORGANIZATION_PATH,
  screenRoute,
} from '../../core/api/screens';
import type { RequestContext } from '../../strapi/app/request';
import type { AccountInput, MemberInput, RoleInput } from '../../types';
import { accountInputOf, searchAccounts } from './accounts';
import { listMembers } from './screen';

const { read, manage } = SCREEN_ACTIONS;

const members = `${ORGANIZATION_PATH}/groups/:group/members`;

const accountInPath = ({ params }: RequestContext): AccountInput =>
  accountInputOf(parse(z.object({ kind: accountKind, id: rowId }), params));

const memberInPath = (ctx: RequestContext, { role, customRole }: RoleInput = {}): MemberInput => ({
  userGroup: ctx.params.group,
  role,
  customRole,
  ...accountInPath(ctx),
});

export const memberRoutes: Feature['routes'] = {
  contentApi: [
    { method: 'GET', path: '/me', handler: 'member.me' },
    { method: 'GET', path: '/user-groups/:id/members', handler: 'member.find' },
    { method: 'PUT', path: '/user-groups/:id/members/:userId', handler: 'member.update' },
    { method: 'DELETE', path: '/user-groups/:id/members/:userId', handler: 'member.delete' },
    {
      method: 'DELETE',
      path: '/organizations/:id/members/:userId',
      handler: 'member.removeFromOrganization',
    },
  ],
  admin: [
    screenRoute(
      'GET',
      '/accounts',
      [manage],
      forStaff((ctx) => searchAccounts(ctx.query))
    ),
    screenRoute(
      'GET',
      members,
      [read],
      inOrganization((ctx) => listMembers(ctx.params.group, ctx.query))
    ),
    screenRoute(
      'PUT',
      `${members}/:kind/:id`,
      [manage],
      inOrganization((ctx) =>
        getService('member').setRole(memberInPath(ctx, dataOf<RoleInput>(ctx)))
      )
    ),
    screenRoute(
      'DELETE',
      `${members}/:kind/:id`,
      [manage],
      evenIfInactive((ctx) => getService('member').remove(memberInPath(ctx)))
    ),
    screenRoute(
      'DELETE',
      `${ORGANIZATION_PATH}/members/:kind/:id`,
      [manage],
      evenIfInactive((ctx) =>
        getService('member').removeFromOrganization({
          organization: ctx.params.organization,
          ...accountInPath(ctx),
        })
      )
    ),
  ],
};
