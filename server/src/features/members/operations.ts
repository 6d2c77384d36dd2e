import { z } from 'zod';

import { accountKind, role } from '../../core/api/input';
import { byId, enveloped, exactly, type Operations } from '../../core/api/operation';
import { pagedAnswer, pagedInput } from '../../core/api/paging';
import type { Member, OwnOrganization } from '../../types';
import {
  logoSchema,
  organizationNameSchema,
  stateSchema,
  userGroupSchema,
} from '../organizations/answers';
import { roleChange } from './inputs';

const ownOrganization = exactly<OwnOrganization>()(
  organizationNameSchema.extend({
    id: z.int(),
    state: stateSchema,
    role,
    logo: logoSchema,
    userGroups: z.array(
      userGroupSchema.extend({ role, direct: z.boolean(), parent: z.string().nullable() })
    ),
    listedIn: z.array(z.string()).optional(),
  })
);

const member = exactly<Member>()(
  z.object({
    id: z.int(),
    documentId: z.string(),
    kind: accountKind,
    email: z.string().nullable(),
    username: z.string().nullable(),
    name: z.string().nullable().optional(),
    role,
    customRole: z.string().optional(),
  })
);

const byMember = {
  ...byId,
  userId: z.string().describe('An account’s documentId, or a user’s numeric id.'),
};

export const memberOperations = (): Operations => ({
  'member.me': {
    summary: 'List the caller’s organizations and groups',
    ignoresTenant: true,
    answer: enveloped(z.object({ organizations: z.array(ownOrganization) })),
  },
  'member.find': {
    summary: 'List a group’s members',
    path: byId,
    query: pagedInput.shape,
    answer: pagedAnswer(member),
  },
  'member.update': {
    summary: 'Change a member’s role',
    path: byMember,
    input: roleChange,
    answer: enveloped(member),
  },
  'member.delete': { summary: 'Remove a member, or leave', path: byMember },
  'member.removeFromOrganization': {
    summary: 'Remove a person from every group of an organization, or leave it',
    path: byMember,
  },
});
