import { z } from 'zod';

import { getService } from '../../../core/api/get-service';
import { parse, rowId } from '../../../core/api/input';
import { previewMemberFile } from '../../invitations/from-file';
import { ownInvitations } from '../../invitations/own';
import { invite, inviteBatch, listInvitations, withLink } from '../../invitations/screen';
import { describeInvitation, signUp } from '../../invitations/sign-up';
import { accountKind, searchAccounts, seatOf } from '../../members/accounts';
import { admit, exportMembers, listMembers } from '../../members/screen';
import { listPeople } from '../../invitations/people';
import type { RequestContext } from '../../../strapi/app/request';
import { withUploadedFile } from '../../../strapi/app/uploaded-file';
import type { MemberInput, Role } from '../../../types';
import { dataOf } from '../../../core/api/envelope';
import {
  anywhere,
  evenIfInactive,
  forStaff,
  inOrganization,
} from '../../../core/api/screen-actions';

const seatInPath = ({ params }: RequestContext, role?: Role): MemberInput =>
  seatOf(params.group, parse(z.object({ kind: accountKind, id: rowId }), params), role);

export const members = {
  accounts: forStaff((ctx) => searchAccounts(ctx.query)),
  find: inOrganization((ctx) => listMembers(ctx.params.group, ctx.query)),
  create: inOrganization((ctx) => admit(ctx.params.group, dataOf(ctx))),
  update: inOrganization((ctx) =>
    getService('member').setRole(seatInPath(ctx, dataOf<{ role: Role }>(ctx).role))
  ),
  delete: evenIfInactive((ctx) => getService('member').remove(seatInPath(ctx))),
  people: inOrganization((ctx) => listPeople(ctx.query)),
  export: inOrganization(async () => ({ csv: await exportMembers() })),
};

export const invitations = {
  find: inOrganization((ctx) => listInvitations(ctx.query)),
  preview: (ctx: RequestContext): Promise<object> =>
    withUploadedFile(ctx, (file) => inOrganization(() => previewMemberFile(file, ctx.query))(ctx)),
  createMany: inOrganization((ctx) => inviteBatch(dataOf(ctx))),
  createLink: inOrganization((ctx) => invite(dataOf(ctx))),
  resend: inOrganization(async (ctx) =>
    withLink(await getService('invitation').resend({ invitation: ctx.params.id }))
  ),
  delete: inOrganization((ctx) => getService('invitation').revoke({ invitation: ctx.params.id })),
  accept: anywhere((ctx) => getService('invitation').accept(dataOf(ctx))),
  mine: anywhere(ownInvitations),
  decline: anywhere((ctx) => getService('invitation').decline({ invitation: ctx.params.id })),
  describe: anywhere((ctx) => describeInvitation(dataOf(ctx))),
  signUp: anywhere((ctx) => signUp(dataOf(ctx))),
};
