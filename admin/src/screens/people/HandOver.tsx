import { Button, Typography } from '@strapi/design-system';
import { type ReactElement, useState } from 'react';

import type { TextKey } from '../../translations';
import { useText } from '../../use-text';
import { useAttempt, write } from '../api';
import { CopyField } from '../parts/fields';
import { FormModal } from '../parts/FormModal';
import { Warning } from '../parts/states';
import type { SentInvitation } from '../types';
import { termsOf } from './offer';

function hintFor({ email, kind, signUp }: SentInvitation): TextKey {
  if (!email) return `links.hint.${kind}`;
  return signUp === 'link' ? 'invitations.linkHint.signUp' : `invitations.linkHint.${kind}`;
}

interface Props {
  invitation: SentInvitation;
  /** The group's label, where its name may not be enough. */
  group?: string;
  /** The role's name, where it may be one of the organization's own. */
  role?: string;
  onClose(): void;
}

/** Says what became of an invitation, and shows its link, which cannot be shown again. */
export function HandOver(props: Props): ReactElement {
  const text = useText();
  const attempt = useAttempt();
  const [invitation, setInvitation] = useState(props.invitation);
  const [mailing, setMailing] = useState(false);
  const {
    group = invitation.userGroup.name ?? '',
    role = text(`members.role.${invitation.role}`),
    onClose,
  } = props;
  const { documentId, organization, email, mail, signUp, link, token } = invitation;
  // The email has a link that also creates an account, so a second link would only confuse.
  const showsLink = signUp !== 'mail' || mail !== 'sent';
  const needsMail = signUp === 'mail' && mail === 'failed';

  async function mailAgain(): Promise<void> {
    const path = `organizations/${organization?.documentId}/invitations/${documentId}/resend`;
    setMailing(true);
    await attempt(() => write<SentInvitation>('POST', path).then(setInvitation));
    setMailing(false);
  }

  const retry = (
    <Button type="button" variant="secondary" loading={mailing} onClick={mailAgain}>
      {text('invitations.retry')}
    </Button>
  );
  return (
    <FormModal
      precious={showsLink}
      title={text(email ? 'invitations.issued' : 'links.issued')}
      submitLabel={text('screens.done')}
      secondary={needsMail ? retry : null}
      onSubmit={onClose}
      onClose={onClose}
    >
      <Typography fontWeight="bold">
        {text('invitations.for', { ...termsOf(invitation, text), group, role })}
      </Typography>
      {invitation.isFull && <Warning>{text('links.full')}</Warning>}
      {email && (
        <Typography role="status">
          {text(`invitations.mail.${needsMail ? 'needed' : mail}`, { email })}
        </Typography>
      )}
      {invitation.replaced && (
        <Typography fontWeight="bold">{text('invitations.replaced')}</Typography>
      )}
      {showsLink && (
        <CopyField
          label={text(link ? 'invitations.link' : 'invitations.token')}
          hint={text(hintFor(invitation))}
          value={link ?? token}
        />
      )}
    </FormModal>
  );
}
