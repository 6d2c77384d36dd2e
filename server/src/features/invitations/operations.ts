import { z } from 'zod';

import { accountKind, role } from '../../core/api/input';
import { byId, enveloped, exactly, type Operations, time } from '../../core/api/operation';
import { pagedAnswer, pagedInput } from '../../core/api/paging';
import type { Invitation, InvitationService, IssuedInvitation } from '../../types';
import { placeSchema } from '../organizations/answers';
import { byIdInput, emailInvitationInput, joinLinkInput, listInput, tokenInput } from './inputs';

const invitation = exactly<Invitation>()(
  placeSchema.extend({
    documentId: z.string(),
    email: z.string(),
    maxUses: z.int().nullable(),
    uses: z.int(),
    kind: accountKind,
    role,
    customRole: z.string().optional(),
    expiresAt: time,
    expired: z.boolean(),
    status: z.enum(['pending', 'expired', 'invalid']),
    reason: z.enum(['senderLostAccess', 'senderRoleTooLow', 'organizationInactive']).optional(),
    createdAt: time,
  })
);

const issuedInvitation = exactly<IssuedInvitation>()(
  invitation.extend({
    token: z.string(),
    replaced: z.boolean(),
    mail: z.enum(['sent', 'skipped', 'failed']),
  })
);

const acceptance = exactly<Awaited<ReturnType<InvitationService['accept']>>>()(
  placeSchema.extend({ role, customRole: z.string().optional() })
);

// Admin-panel accounts are invited from the panel.
const kind = accountKind.exclude(['adminUser']).optional();

export const invitationOperations = (): Operations => ({
  'invitation.find': {
    summary: 'List the invitations to groups that the caller manages',
    query: { ...listInput.shape, ...pagedInput.shape },
    answer: pagedAnswer(invitation),
  },
  'invitation.create': {
    summary: 'Invite an address to a group, or with maxUses create a join link',
    input: z.union([emailInvitationInput.extend({ kind }), joinLinkInput.extend({ kind })]),
    answer: enveloped(issuedInvitation),
    creates: true,
  },
  'invitation.accept': {
    summary: 'Accept an invitation, signed in with its address',
    ignoresTenant: true,
    input: z.union([tokenInput, byIdInput]),
    answer: enveloped(acceptance),
  },
  'invitation.mine': {
    summary: 'List the open invitations of the caller’s own address',
    ignoresTenant: true,
    answer: enveloped(z.array(invitation)),
  },
  'invitation.decline': { summary: 'Decline an invitation', ignoresTenant: true, path: byId },
  'invitation.resend': {
    summary: 'Give an invitation a new token and expiry',
    path: byId,
    answer: enveloped(issuedInvitation),
  },
  'invitation.delete': { summary: 'Revoke an invitation', path: byId },
});
