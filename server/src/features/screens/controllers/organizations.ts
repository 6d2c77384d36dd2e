import { z } from 'zod';

import { dataOf } from '../../../core/api/envelope';
import { getService } from '../../../core/api/get-service';
import { parse } from '../../../core/api/input';
import { anywhere, currentGrant, forStaff, inOrganization } from '../../../core/api/screen-actions';
import { currentReach } from '../../../core/context/reach';
import type { Viewer } from '../../../types/screens';
import { roleOffers } from '../../invitations/new-editors';
import { createGroup, deleteGroup, groupTree, updateGroup } from '../../organizations/group-screen';
import { untilPurged } from '../../purge/unfinished';
import {
  createOrganization,
  describeOrganization,
  listOrganizations,
  updateNewEditors,
  updateOrganization,
} from '../organizations';
import { usage } from '../usage';

const named = async (): Promise<{ organization: string }> => ({
  organization: (await currentGrant()).organization.documentId,
});

export const organizations = {
  viewer: anywhere(async (): Promise<Viewer> => ({ platform: (await currentReach()).platform })),
  find: anywhere((ctx) => listOrganizations(ctx.query)),
  create: anywhere((ctx) => createOrganization(dataOf(ctx))),
  findOne: untilPurged(describeOrganization),
  update: inOrganization((ctx) => updateOrganization(dataOf(ctx))),
  editorRoles: forStaff(roleOffers),
  setNewEditors: inOrganization((ctx) => updateNewEditors(dataOf(ctx))),
  libraryUses: inOrganization(async () => getService('library').uses(await named())),
  release: inOrganization(async () => getService('library').release(await named())),
  usage: inOrganization(usage),
  inventory: untilPurged(({ organization }) =>
    getService('organization').purge({ organization: organization.documentId, dryRun: true })
  ),
  purge: untilPurged(({ organization }, ctx) => {
    const { confirm } = parse(z.object({ confirm: z.string() }), dataOf(ctx));
    return getService('organization').purge({ organization: organization.documentId, confirm });
  }),
};

export const groups = {
  find: inOrganization(groupTree),
  create: inOrganization((ctx) => createGroup(dataOf(ctx))),
  update: inOrganization((ctx) => updateGroup(ctx.params.group, dataOf(ctx))),
  delete: inOrganization((ctx) => deleteGroup(ctx.params.group)),
};

export const domains = {
  find: inOrganization(async () => getService('domain').list(await named())),
  create: inOrganization(async (ctx) =>
    getService('domain').add({ ...dataOf<{ hostname: string }>(ctx), ...(await named()) })
  ),
  verify: inOrganization((ctx) => getService('domain').verify({ domain: ctx.params.id })),
  setPrimary: inOrganization((ctx) => getService('domain').setPrimary({ domain: ctx.params.id })),
  delete: inOrganization((ctx) => getService('domain').remove({ domain: ctx.params.id })),
};
