import { Button, Flex, LinkButton } from '@strapi/design-system';
import { Download, ExternalLink, Mail } from '@strapi/icons';
import type { ReactElement } from 'react';

import { useText } from '../../use-text';
import { send, urlOf, useAttempt } from '../api';
import { downloadCsv } from '../parts/files';
import { useOrganization } from './context';

export function HeaderActions({ onInvite }: { onInvite?: () => void }): ReactElement {
  const text = useText();
  const attempt = useAttempt();
  const { organization, path } = useOrganization();

  async function exportMembers(): Promise<void> {
    const data = await send<{ csv: string }>('GET', urlOf(`${path}/members/export`));
    downloadCsv(`${organization.slug}-members.csv`, data.csv);
  }

  return (
    <Flex gap={2} wrap="wrap">
      {organization.siteUrl && (
        <LinkButton
          href={organization.siteUrl}
          target="_blank"
          rel="noreferrer noopener"
          variant="tertiary"
          startIcon={<ExternalLink />}
        >
          {text('organization.viewSite')}
        </LinkButton>
      )}
      <Button variant="tertiary" startIcon={<Download />} onClick={() => attempt(exportMembers)}>
        {text('members.export')}
      </Button>
      {onInvite && (
        <Button startIcon={<Mail />} onClick={onInvite}>
          {text('many.title')}
        </Button>
      )}
    </Flex>
  );
}
