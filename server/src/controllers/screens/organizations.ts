import { currentReach } from '../../isolation/caller/reach';
import { createGroup, deleteGroup, groupTree, updateGroup } from '../../services/screens/groups';
import {
  createOrganization,
  describeOrganization,
  listOrganizations,
  updateOrganization,
} from '../../services/screens/organizations';
import type { Viewer } from '../../types/screens';
import { dataOf } from '../envelope';
import { anywhere, inOrganization } from './action';

export const organizations = {
  viewer: anywhere(async (): Promise<Viewer> => ({ platform: (await currentReach()).platform })),
  find: anywhere((ctx) => listOrganizations(ctx.query)),
  create: anywhere((ctx) => createOrganization(dataOf(ctx))),
  findOne: inOrganization(describeOrganization),
  update: inOrganization((ctx) => updateOrganization(dataOf(ctx))),
};

export const groups = {
  find: inOrganization(groupTree),
  create: inOrganization((ctx) => createGroup(dataOf(ctx))),
  update: inOrganization((ctx) => updateGroup(ctx.params.group, dataOf(ctx))),
  delete: inOrganization((ctx) => deleteGroup(ctx.params.group)),
};
