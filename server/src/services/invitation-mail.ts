import escapeHtml from 'escape-html';

import { setting } from '../config';
import { host } from '../platform/host';
import type {
  InvitationDetails,
  InvitationMail,
  InvitationOptions,
  IssuedInvitation,
} from '../types';

function linkFor(link: NonNullable<InvitationOptions['link']>, details: InvitationDetails): string {
  if (typeof link === 'function') return link(details);
  return link
    .replaceAll('{token}', details.token)
    .replaceAll('{slug}', details.invitation.organization?.slug ?? '');
}

function defaultTemplate({
  invitation,
  link,
}: InvitationDetails & { link: string }): InvitationMail {
  const name = invitation.organization?.name ?? 'an organization';
  const intro = `You have been invited to join ${name} with the role "${invitation.role}".`;
  const terms = `The invitation works once, for ${invitation.email}, until ${invitation.expiresAt.slice(0, 10)}.`;
  return {
    subject: `Join ${name}`,
    text: `${intro}\n\nAccept it here: ${link}\n\n${terms}\n`,
    html: `<p>${escapeHtml(intro)}</p><p><a href="${escapeHtml(link)}">Accept the invitation</a></p><p>${escapeHtml(terms)}</p>`,
  };
}

/** Never throws: the invitation is stored by now, and its token can still be delivered. */
export async function mailInvitation(
  details: InvitationDetails
): Promise<IssuedInvitation['mail']> {
  const { link, template = defaultTemplate } = setting('invitations') ?? {};
  if (!link) return 'skipped';
  try {
    const mail = await template({ ...details, link: linkFor(link, details), escapeHtml });
    const subject = mail.subject.replace(/\s+/g, ' ');
    await host()
      .plugin('email')
      .service('email')
      .send({ ...mail, subject, to: details.invitation.email });
    return 'sent';
  } catch (error) {
    const cause = String(error).replaceAll(details.token, '[token]');
    host().log.error(
      `[tenancy] The mail for invitation ${details.invitation.documentId} was not sent: ${cause}`
    );
    return 'failed';
  }
}
