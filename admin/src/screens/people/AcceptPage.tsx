import { Button, Flex, LinkButton, Typography } from '@strapi/design-system';
import { useAuth } from '@strapi/strapi/admin';
import { type ReactElement, useState } from 'react';
import { useLocation, useSearchParams } from 'react-router-dom';

import { useText } from '../../use-text';
import { send, urlOf } from '../api';
import { useSubmission } from '../parts/FormModal';
import { Card, Screen } from '../parts/layout';
import { Problem } from '../parts/states';
import { panelUrl } from '../paths';
import type { Place, Role } from '../types';

/** Where an invitation's link leads. It takes a click, so that no link alone makes anyone a member. */
export function AcceptPage(): ReactElement {
  const text = useText();
  const { pathname } = useLocation();
  const token = useSearchParams()[0].get('token');
  const email = useAuth('AcceptPage', ({ user }) => user?.email) ?? '';
  const [joined, setJoined] = useState<Place & { role: Role }>();
  const { submit, busy, error } = useSubmission(async () =>
    setJoined(await send<Place & { role: Role }>('POST', urlOf('invitations/accept'), { token }))
  );
  const problem = token ? error : text('accept.noToken');

  return (
    <Screen title={text('accept.title')}>
      <Card>
        {problem && <Problem>{problem}</Problem>}
        <Typography role="status">
          {joined
            ? text('accept.joined', {
                organization: joined.organization?.name ?? '',
                group: joined.userGroup.name ?? '',
                role: text(`members.role.${joined.role}`),
              })
            : text('accept.intro', { email })}
        </Typography>
        <Flex>
          {joined ? (
            // A full load, since all that the panel has read so far was for a smaller reach.
            <LinkButton href={`${panelUrl(pathname)}/`}>{text('accept.continue')}</LinkButton>
          ) : (
            <Button disabled={!token} loading={busy} onClick={submit}>
              {text('accept.submit')}
            </Button>
          )}
        </Flex>
      </Card>
    </Screen>
  );
}
