import { setTimeout as sleep } from 'node:timers/promises';

import escapeHtml from 'escape-html';

import { PLUGIN_ID } from '../../common/uids';
import { setting } from '../../config';
import { adminUrl } from '../../strapi/app/admin-url';
import { host } from '../../strapi/host/host';
import type { InvitationDetails, InvitationMail, IssuedInvitation } from '../../types';
import type { Person } from '../../types/screens';
import { customRoleName } from '../members/assignment';

/** Strapi's email service has no time-out, and cannot cancel a mail. */
const MAIL_TIMEOUT_MS = 10_000;

async function mailTimeout(): Promise<never> {
  await sleep(MAIL_TIMEOUT_MS, undefined, { ref: false });
  throw new Error(
    `The provider gave no answer in ${MAIL_TIMEOUT_MS / 1000} s. It may still send the mail.`
  );
}

/** The URL of the page that accepts an invitation, if there is one. See `adminUrl` for `origin`. */
export function invitationLink(
  details: InvitationDetails,
  signsUp: boolean,
  origin?: string
): string | undefined {
  if (signsUp) return adminUrl(`/auth/invitation?token=${details.token}`, origin);
  if (details.invitation.kind === 'adminUser')
    return adminUrl(`/plugins/${PLUGIN_ID}/accept?token=${details.token}`, origin);
  const link = setting('invitations')?.link;
  if (typeof link === 'function') return link(details);
  return link
    ?.replaceAll('{token}', details.token)
    .replaceAll('{slug}', details.invitation.organization?.slug ?? '');
}

async function defaultTemplate({
  invitation,
  link,
}: InvitationDetails & { link: string }): Promise<InvitationMail> {
  const role = (await customRoleName(invitation)) ?? invitation.role;
  const name = invitation.organization?.name ?? 'an organization';
  const intro = `You have been invited to join ${name} with the role "${role}".`;
  const terms = `The invitation works once, for ${invitation.email}, until ${invitation.expiresAt.slice(0, 10)}.`;
  return {
    subject: `Join ${name}`,
    text: `${intro}\n\nAccept it here: ${link}\n\n${terms}\n`,
    html: `<p>${escapeHtml(intro)}</p><p><a href="${escapeHtml(link)}">Accept the invitation</a></p><p>${escapeHtml(terms)}</p>`,
  };
}

function isMailed({ kind, email }: Person, signsUp: boolean): boolean {
  const { link, mailAdmins = signsUp || !!link } = setting('invitations') ?? {};
  return Boolean(email && (kind === 'adminUser' ? mailAdmins : link));
}

async function send(to: string, mail: InvitationMail): Promise<'sent'> {
  const subject = mail.subject.replace(/\s+/g, ' ');
  const mailer = host().plugin('email').service('email');
  await Promise.race([mailer.send({ ...mail, subject, to }), mailTimeout()]);
  return 'sent';
}

/** A failure is only logged: the change is stored, and its author can pass it on by hand. */
function failed(about: string, cause: string): 'failed' {
  host().log.error(`[tenancy] The mail for ${about} was not sent: ${cause}`);
  return 'failed';
}

export async function mailInvitation(
  details: InvitationDetails,
  signsUp: boolean
): Promise<IssuedInvitation['mail']> {
  const { invitation, token } = details;
  if (!isMailed(invitation, signsUp)) return 'skipped';
  const template = setting('invitations')?.template ?? defaultTemplate;
  try {
    const link = invitationLink(details, signsUp) as string;
    return await send(invitation.email, await template({ ...details, link, escapeHtml }));
  } catch (error) {
    return failed(
      `invitation ${invitation.documentId}`,
      String(error).replaceAll(token, '[token]')
    );
  }
}

export async function mailWelcome(
  person: Person,
  { name, role }: { name: string | null; role: string },
  signsUp: boolean
): Promise<IssuedInvitation['mail']> {
  if (!isMailed(person, signsUp)) return 'skipped';
  const subject = `You have been added to ${name ?? 'an organization'}`;
  const where = person.kind === 'adminUser' ? ` at ${adminUrl('/')}` : '';
  const text = `${subject} with the role "${role}".\n\nSign in as ${person.email}${where} to start.\n`;
  return send(person.email, { subject, text }).catch((error) =>
    failed('a new member', String(error))
  );
}
