import {
  Badge,
  Box,
  Button,
  EmptyStateLayout,
  Flex,
  Link,
  Typography,
} from '@strapi/design-system';
import { Page } from '@strapi/strapi/admin';
import { type ReactElement, type ReactNode, Suspense } from 'react';
import { Outlet, useMatch } from 'react-router-dom';
import { createGlobalStyle } from 'styled-components';

import { useText } from '../use-text';
import { type EditorSession, useSessionQuery } from './api';
import { useTabSession } from './session';
import { GroupSwitcher, OrganizationSwitcher } from './Switcher';

const HEIGHT = '4.4rem';

/** Strapi fixes a scrolled page's header to the top of the window, where the bar is. */
const RoomForBar = createGlobalStyle`
  ${({ theme }) => theme.breakpoints.large} {
    div[data-strapi-header-sticky] {
      top: ${HEIGHT};
    }
  }
`;

function Bar({ children }: { children: ReactNode }): ReactElement {
  const text = useText();
  return (
    <Flex
      tag="section"
      aria-label={text('switcher.bar')}
      position="sticky"
      top={0}
      zIndex={3}
      shrink={0}
      wrap="wrap"
      gap={2}
      minHeight={HEIGHT}
      paddingLeft={2}
      paddingRight={4}
      background="neutral0"
      borderColor="neutral150"
      borderStyle="solid"
      borderWidth="0 0 1px"
    >
      <RoomForBar />
      {children}
    </Flex>
  );
}

const Note = ({ children }: { children: string }): ReactElement => (
  <Typography textColor="neutral600" paddingLeft={2}>
    {children}
  </Typography>
);

function Choices({ session, refetch }: { session: EditorSession; refetch(): void }): ReactElement {
  const text = useText();
  const { organization, platform, severalGroups } = session;
  if (!organization && !platform) return <Note>{text('switcher.noOrganization')}</Note>;
  return (
    <>
      <OrganizationSwitcher session={session} />
      {organization && organization.state !== 'active' && (
        <Badge>{text(`switcher.${organization.state}`)}</Badge>
      )}
      {organization?.role === 'viewer' && <Badge>{text('switcher.readOnly')}</Badge>}
      {severalGroups && (
        <Flex>
          <Note>{text('switcher.group')}</Note>
          <GroupSwitcher session={session} onChange={refetch} />
        </Flex>
      )}
      {organization?.siteUrl && (
        <Box marginLeft="auto">
          <Link isExternal href={organization.siteUrl}>
            {text('switcher.viewSite')}
          </Link>
        </Box>
      )}
    </>
  );
}

/** Surrounds every page of the panel. */
export function TenantLayout(): ReactElement {
  const text = useText();
  const { session, ready, failed, refetch } = useTabSession();
  if (!ready) return <Page.Loading />;

  return (
    <>
      {failed && (
        <Bar>
          <Note>{text('switcher.failed')}</Note>
          <Button variant="tertiary" onClick={refetch}>
            {text('choices.retry')}
          </Button>
        </Bar>
      )}
      {session && session.scopedTypes.length > 0 && (
        <Bar>
          <Choices session={session} refetch={refetch} />
        </Bar>
      )}
      <Suspense fallback={<Page.Loading />}>
        <Outlet />
      </Suspense>
    </>
  );
}

/** Stands in for the edit view of a single type while staff look at all organizations. */
export function SingleTypeGate(): ReactElement {
  const text = useText();
  const { data: session } = useSessionQuery();
  const uid = useMatch('/content-manager/single-types/:uid/*')?.params.uid ?? '';
  if (!session?.scopedTypes.includes(uid) || session.organization) return <Outlet />;
  return (
    <Page.Main>
      <Box padding={10}>
        <EmptyStateLayout
          content={text(session.platform ? 'single.choose' : 'switcher.noOrganization')}
          action={session.platform && <OrganizationSwitcher session={session} />}
        />
      </Box>
    </Page.Main>
  );
}
