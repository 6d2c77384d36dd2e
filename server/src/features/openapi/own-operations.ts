import { z } from 'zod';

import * as domains from '../domains/inputs';
import * as invitations from '../invitations/inputs';
import { roleChange } from '../members/inputs';
import { purgeInput } from '../organizations/inputs';
import * as answers from './answers';
import { byId, enveloped, type Operations } from '../../core/api/operation';

const byMember = {
  ...byId,
  userId: z.string().describe('An account’s documentId, or a user’s numeric id.'),
};

// Admin-panel accounts are invited from the panel.
const kind = invitations.addressInput.shape.kind.unwrap().exclude(['adminUser']).optional();

export const ownOperations: Operations = {
  'organization.purge': {
    summary: 'Delete an organization with all that it owns, given its slug as confirm',
    path: byId,
    input: purgeInput.pick({ confirm: true, dryRun: true }).strip(),
    answer: enveloped(answers.purgeReport),
  },
  'organization.current': {
    summary: 'Get the public face of the organization that the request names',
    answer: enveloped(answers.site),
  },

  'member.me': {
    summary: 'List the caller’s organizations and groups',
    ignoresTenant: true,
    answer: enveloped(z.object({ organizations: z.array(answers.ownOrganization) })),
  },
  'member.find': {
    summary: 'List a group’s members',
    path: byId,
    answer: enveloped(z.array(answers.member)),
  },
  'member.update': {
    summary: 'Change a member’s role',
    path: byMember,
    input: roleChange,
    answer: enveloped(answers.member),
  },
  'member.delete': { summary: 'Remove a member, or leave', path: byMember },

  'invitation.find': {
    summary: 'List the invitations to groups that the caller manages',
    query: invitations.listInput.shape,
    answer: enveloped(z.array(answers.invitation)),
  },
  'invitation.create': {
    summary: 'Invite an address to a group, or with maxUses create a join link',
    input: z.union([
      invitations.addressInput.extend({ kind }),
      invitations.joinLinkInput.extend({ kind }),
    ]),
    answer: enveloped(answers.issuedInvitation),
    creates: true,
  },
  'invitation.accept': {
    summary: 'Accept an invitation, signed in with its address',
    ignoresTenant: true,
    input: z.union([invitations.tokenInput, invitations.byIdInput]),
    answer: enveloped(answers.acceptance),
  },
  'invitation.mine': {
    summary: 'List the open invitations of the caller’s own address',
    ignoresTenant: true,
    answer: enveloped(z.array(answers.invitation)),
  },
  'invitation.decline': { summary: 'Decline an invitation', ignoresTenant: true, path: byId },
  'invitation.resend': {
    summary: 'Give an invitation a new token and expiry',
    path: byId,
    answer: enveloped(answers.issuedInvitation),
  },
  'invitation.delete': { summary: 'Revoke an invitation', path: byId },

  'domain.check': {
    summary: 'Ask whether a host name is an organization’s',
    ignoresTenant: true,
    query: domains.checkInput.shape,
    answer: enveloped(z.object({ known: z.literal(true) })),
  },
  'domain.find': {
    summary: 'List an organization’s domains',
    query: domains.listInput.shape,
    answer: enveloped(z.array(answers.domain)),
  },
  'domain.create': {
    summary: 'Claim a domain',
    input: domains.addInput,
    answer: enveloped(answers.domain),
    creates: true,
  },
  'domain.verify': {
    summary: 'Look for a domain’s TXT record',
    path: byId,
    answer: enveloped(answers.domain),
  },
  'domain.update': {
    summary: 'Make a verified domain the primary one',
    path: byId,
    input: domains.updateInput,
    answer: enveloped(answers.domain),
  },
  'domain.delete': { summary: 'Remove a domain', path: byId },
};
