import { Box, Button, IconButton, Typography } from '@strapi/design-system';
import { Eye } from '@strapi/icons';
import { type ReactElement, useEffect } from 'react';
import { useLocation } from 'react-router-dom';

import { useOrganization } from '../screens/organization/context';
import { pageOfOrganization, panelUrl } from '../screens/paths';
import type { PersonRow } from '../screens/types';
import { useText } from '../use-text';
import { useViewed } from './api';
import { panelAt, tabChoice } from './tab-choice';

/** For a row of the People screen. Only staff get it, and only for someone who has an account. */
export function ViewAsButton({ kind, id, email, name }: PersonRow): ReactElement | null {
  const text = useText();
  const { organization, platform } = useOrganization();
  const { pathname } = useLocation();
  if (!platform || id === null || organization.state === 'inactive') return null;
  const view = panelAt(`${panelUrl(pathname)}/`, organization.documentId, `${kind}:${id}`);
  return (
    <IconButton
      variant="ghost"
      label={text('viewAs.start', { name: email ?? name ?? '' })}
      onClick={() => window.location.assign(view)}
    >
      <Eye />
    </IconButton>
  );
}

/** Takes the place of the bar's choices. If the server refuses the view, it says why. */
export function ViewBanner({ organization }: { organization?: string | null }): ReactElement {
  const text = useText();
  const { data: member, error, refetch } = useViewed();
  const { pathname } = useLocation();
  useEffect(() => void refetch(), [pathname, refetch]);

  function stop(): void {
    const { organization: documentId = '' } = tabChoice();
    const people = `${panelUrl(pathname)}${pageOfOrganization(documentId)}?tab=people`;
    window.location.replace(panelAt(people, documentId));
  }
  return (
    <>
      <Typography role="status" textColor="neutral800" fontWeight="semiBold" padding={2}>
        {error?.message ??
          (member &&
            text('viewAs.banner', { name: member.email, organization: organization ?? '' }))}
      </Typography>
      <Box marginLeft="auto" padding={1}>
        <Button variant="secondary" onClick={stop}>
          {text('viewAs.stop')}
        </Button>
      </Box>
    </>
  );
}
