import { Button, Flex, LinkButton, Typography } from '@strapi/design-system';
import { useAuth } from '@strapi/strapi/admin';
import { type ReactElement, useState } from 'react';
import { useLocation, useSearchParams } from 'react-router-dom';

import { panelAt } from '../../editor/tab-choice';
import { useText } from '../../use-text';
import { send, urlOf } from '../api';
import { Card, Note, Screen } from '../parts/layout';
import { Empty, Problem } from '../parts/states';
import { useSubmission } from '../parts/submission';
import { panelUrl } from '../paths';
import type { Place, Role } from '../types';
import { termsOf, useOffer } from './offer';
import { OwnInvitations } from './OwnInvitations';

/** Accepting needs a click, so that merely opening a link never makes anyone a member. */
function Acceptance({ token }: { token: string }): ReactElement {
  const text = useText();
  const { pathname } = useLocation();
  const email = useAuth('AcceptPage', ({ user }) => user?.email) ?? '';
  const offer = useOffer(token);
  const [joined, setJoined] = useState<Place & { role: Role }>();
  const {
    submit,
    busy,
    error = offer.error,
  } = useSubmission(async () =>
    setJoined(await send<Place & { role: Role }>('POST', urlOf('invitations/accept'), { token }))
  );
  const terms = joined ?? offer.data;

  return (
    <Card>
      {error && <Problem>{error}</Problem>}
      <Typography role="status">
        {terms && text(joined ? 'accept.joined' : 'accept.offer', termsOf(terms, text))}
      </Typography>
      {!joined && <Note>{text('accept.intro', { email })}</Note>}
      <Flex>
        {joined ? (
          // Reload the whole panel, because its cached data predates the new membership.
          <LinkButton href={panelAt(`${panelUrl(pathname)}/`, joined.organization?.documentId)}>
            {text('accept.continue')}
          </LinkButton>
        ) : (
          <Button disabled={!offer.data} loading={busy} onClick={submit}>
            {text('accept.submit')}
          </Button>
        )}
      </Flex>
    </Card>
  );
}

/** Where an invitation's link leads. Without a token, it lists the account's own invitations. */
export function AcceptPage(): ReactElement {
  const text = useText();
  const token = useSearchParams()[0].get('token');
  return (
    <Screen title={text(token ? 'accept.title' : 'invitations.title')}>
      {token ? (
        <Acceptance token={token} />
      ) : (
        <OwnInvitations otherwise={<Empty text={text('accept.none')} />} />
      )}
    </Screen>
  );
}
