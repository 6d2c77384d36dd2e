import { Badge, Box, Button, Flex, Link, Typography } from '@strapi/design-system';
import { Page } from '@strapi/strapi/admin';
import {
  type ReactElement,
  type ReactNode,
  type RefObject,
  Suspense,
  useEffect,
  useRef,
} from 'react';
import { Link as RouterLink, useMatch } from 'react-router-dom';
import { createGlobalStyle } from 'styled-components';

import { ACCEPT_PAGE, ORGANIZATIONS_PAGE } from '../screens/paths';
import { useText } from '../use-text';
import { FILE, type Session } from './api';
import { FileOwners } from './FileOwners';
import { MediaGate } from './MediaGate';
import { OwnerQuestion } from './OwnerQuestion';
import { useTabSession } from './session';
import { GroupSwitcher, OrganizationSwitcher } from './Switcher';
import { switchOrganization, tabChoice } from './tab-choice';
import { ViewBanner } from './ViewAs';

const BAR_BOTTOM = '--tenancy-bar-bottom';

/** Strapi fixes a scrolled page's header to the top of the window, where the bar would cover it. */
const RoomForBar = createGlobalStyle`
  div[data-strapi-header-sticky] {
    top: var(${BAR_BOTTOM}, 0);
  }
`;

/** Measures where the bar ends, because Strapi's banners above it appear and disappear. */
function useBarBottom(): RefObject<HTMLElement> {
  const bar = useRef<HTMLElement>(null);
  useEffect(() => {
    const measure = (): void => {
      const bottom = bar.current?.getBoundingClientRect().bottom ?? 0;
      document.documentElement.style.setProperty(BAR_BOTTOM, `${bottom}px`);
    };
    window.addEventListener('scroll', measure, true);
    return () => window.removeEventListener('scroll', measure, true);
  }, []);
  return bar;
}

function Bar({ children, isWarning }: { children: ReactNode; isWarning?: boolean }): ReactElement {
  const text = useText();
  return (
    <Flex
      ref={useBarBottom()}
      tag="section"
      aria-label={text('switcher.bar')}
      position="sticky"
      top={0}
      zIndex={3}
      shrink={0}
      wrap="wrap"
      gap={2}
      minHeight="4.4rem"
      paddingLeft={2}
      paddingRight={4}
      background={isWarning ? 'warning100' : 'neutral0'}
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

function Choices({ session }: { session: Session }): ReactElement {
  const text = useText();
  const { organization, platform, severalGroups } = session;
  if (session.lost && organization)
    return (
      <>
        <Typography role="alert" textColor="danger700" paddingLeft={2}>
          {text('switcher.lost', { organization: organization.name ?? '' })}
        </Typography>
        <Button variant="tertiary" onClick={() => switchOrganization(organization.documentId)}>
          {text('switcher.reload')}
        </Button>
      </>
    );
  if (!organization && !platform)
    return (
      <>
        <Note>{text('switcher.noOrganization')}</Note>
        <Link tag={RouterLink} to={ACCEPT_PAGE}>
          {text('accept.own')}
        </Link>
      </>
    );
  return (
    <>
      <OrganizationSwitcher session={session} />
      {organization && organization.state !== 'active' && (
        <Badge>{text(`switcher.${organization.state}`)}</Badge>
      )}
      {organization?.role === 'viewer' && <Badge>{text('switcher.readOnly')}</Badge>}
      {organization?.role === 'contributor' && <Badge>{text('switcher.draftsOnly')}</Badge>}
      {session.asksOwner && <Note>{text('switcher.asksOwner')}</Note>}
      {severalGroups && (
        <Flex>
          <Note>{text('switcher.group')}</Note>
          <GroupSwitcher session={session} />
        </Flex>
      )}
      {session.scopedTypes.includes(FILE) && <FileOwners />}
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
  // These pages select their own organization, which may differ from the one in the switcher.
  const hasOwnChoice = useMatch(`${ORGANIZATIONS_PAGE}/*`) !== null;
  if (!ready) return <Page.Loading />;
  const isViewing = Boolean(tabChoice().viewAs);

  return (
    <>
      {isViewing && (
        <Bar isWarning>
          <ViewBanner organization={session?.organization?.name} />
        </Bar>
      )}
      {failed && !isViewing && (
        <Bar>
          <Note>{text('switcher.failed')}</Note>
          <Button variant="tertiary" onClick={refetch}>
            {text('choices.retry')}
          </Button>
        </Bar>
      )}
      {session && session.scopedTypes.length > 0 && !hasOwnChoice && !isViewing && (
        <Bar>
          <Choices session={session} />
        </Bar>
      )}
      {session?.asksOwner && <OwnerQuestion />}
      <Suspense fallback={<Page.Loading />}>{(session || !isViewing) && <MediaGate />}</Suspense>
    </>
  );
}
