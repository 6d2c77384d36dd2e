import { Button, Flex, LinkButton, Loader, Typography } from '@strapi/design-system';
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
import type { InvitationOffer, Place, Role } from '../types';
import { termsOf, useAboutToken } from './offer';
import { OwnInvitations } from './OwnInvitations';

/** Reloads the whole panel, because its cached data may predate the membership. */
function Continue({ to }: { to: Place['organization'] }): ReactElement {
  const text = useText();
  const panel = `${panelUrl(useLocation().pathname)}/`;
  return <LinkButton href={panelAt(panel, to?.documentId)}>{text('accept.continue')}</LinkButton>;
}

type Joined = Place & { role: Role; customRole?: string };

/** Accepting needs a click, so that merely opening a link never makes anyone a member. */
function Acceptance({ token }: { token: string }): ReactElement {
  const text = useText();
  const email = useAuth('AcceptPage', ({ user }) => user?.email) ?? '';
  const offer = useAboutToken<InvitationOffer>('describe', token);
  const [joined, setJoined] = useState<Joined>();
  const {
    submit,
    busy,
    error = offer.error,
  } = useSubmission(async () =>
    setJoined(await send<Joined>('POST', urlOf('invitations/accept'), { token }))
  );
  // Someone who has a wider role already keeps it.
  const terms = joined
    ? { ...joined, roleName: joined.customRole && offer.data?.roleName }
    : offer.data;

  return (
    <Card>
      {error && <Problem>{error}</Problem>}
      <Typography role="status">
        {terms && text(joined ? 'accept.joined' : 'accept.offer', termsOf(terms, text))}
      </Typography>
      {!joined && <Note>{text('accept.intro', { email })}</Note>}
      <Flex>
        {joined ? (
          <Continue to={joined.organization} />
        ) : (
          <Button disabled={!offer.data} loading={busy} onClick={submit}>
            {text('accept.submit')}
          </Button>
        )}
      </Flex>
    </Card>
  );
}

/** A member who opens their used link again is shown the way in. */
function OpenedLink({ token }: { token: string }): ReactElement {
  const text = useText();
  const { data: organization, error } = useAboutToken<Place['organization']>('joined', token);
  if (organization === undefined && !error) return <Loader>{text('screens.loading')}</Loader>;
  if (!organization) return <Acceptance token={token} />;
  return (
    <Card>
      <Typography role="status">
        {text('accept.member', { organization: organization.name ?? '' })}
      </Typography>
      <Flex>
        <Continue to={organization} />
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
        <OpenedLink token={token} />
      ) : (
        <OwnInvitations otherwise={<Empty text={text('accept.none')} />} />
      )}
    </Screen>
  );
}
