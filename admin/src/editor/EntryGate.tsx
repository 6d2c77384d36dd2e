import { Box, EmptyStateLayout } from '@strapi/design-system';
import { Page } from '@strapi/strapi/admin';
import type { ReactElement } from 'react';
import { Outlet, useMatch } from 'react-router-dom';

import { Card, Heading } from '../screens/parts/layout';
import { useText } from '../use-text';
import { useSessionQuery } from './api';
import { OrganizationList } from './Switcher';
import { switchOrganization } from './tab-choice';

/** Replaces the form of a new entry or a single type until the tab has selected an organization. */
export function EntryGate(): ReactElement {
  const text = useText();
  const { data: session } = useSessionQuery();
  const single = useMatch('/content-manager/single-types/:uid/*')?.params.uid;
  const created = useMatch('/content-manager/collection-types/:uid/create')?.params.uid;
  if (!session?.scopedTypes.includes(single ?? created ?? '') || session.organization)
    return <Outlet />;
  // The app has no organization yet.
  if (session.platform && !session.asksOwner) return <Outlet />;
  return (
    <Page.Main>
      <Box padding={{ initial: 4, medium: 10 }} maxWidth="72rem">
        {session.platform ? (
          <Card>
            <Heading
              title={text('question.title')}
              note={text(single ? 'single.choose' : 'question.hint')}
            />
            <OrganizationList onChoose={switchOrganization} />
          </Card>
        ) : (
          <EmptyStateLayout content={text('switcher.noOrganization')} />
        )}
      </Box>
    </Page.Main>
  );
}
