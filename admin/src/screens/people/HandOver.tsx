import { Typography } from '@strapi/design-system';
import type { ReactElement } from 'react';

import { useText } from '../../use-text';
import { CopyField } from '../parts/fields';
import { FormModal } from '../parts/FormModal';
import type { SentInvitation } from '../types';
import type { Registration } from './person-form';

interface Props {
  invitation?: SentInvitation;
  registration?: Registration;
  onClose(): void;
}

/** Shows the link that a newcomer needs. An invitation's cannot be shown again. */
export function HandOver({ invitation, registration, onClose }: Props): ReactElement {
  const text = useText();
  return (
    <FormModal
      title={text(invitation ? 'invitations.issued' : 'people.created')}
      submitLabel={text('screens.done')}
      secondary={null}
      onSubmit={onClose}
      onClose={onClose}
    >
      {registration && (
        <CopyField
          label={text('people.registration')}
          hint={text('people.registrationHint', { email: registration.email })}
          value={registration.link}
        />
      )}
      {invitation && (
        <>
          <Typography>
            {text(`invitations.mail.${invitation.mail}`, { email: invitation.email })}
          </Typography>
          <CopyField
            label={text(invitation.link ? 'invitations.link' : 'invitations.token')}
            hint={text(`invitations.linkHint.${invitation.kind}`)}
            value={invitation.link ?? invitation.token}
          />
        </>
      )}
    </FormModal>
  );
}
