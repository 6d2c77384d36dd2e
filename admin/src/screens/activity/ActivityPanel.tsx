import { Flex, LinkButton, Typography } from '@strapi/design-system';
import type { ReactElement } from 'react';
import { Link } from 'react-router-dom';

import type { ActivityPage } from '../../../../server/src/types/activity';
import { useText } from '../../use-text';
import { useRead } from '../api';
import { pageOfOrganization } from '../paths';
import { useCan } from '../permissions';
import { detailsOf, nameOfActor, Time, verbOf } from './wording';

interface PanelProps {
  model: string;
  document?: { documentId?: string; updatedAt?: unknown; status?: unknown };
}

/** An entry's latest records, as a side panel of the edit view, for those who manage its group. */
export function ActivityPanel({
  model,
  document,
}: PanelProps): { title: string; content: ReactElement } | null {
  const text = useText();
  const subject = document?.documentId;
  const path =
    useCan('read') && subject ? `activity/${model}/${encodeURIComponent(subject)}` : undefined;
  // The server ignores `version`. It has the records read again after each save.
  const { data } = useRead<(ActivityPage & { organization: string }) | null>(path, {
    version: `${document?.updatedAt} ${document?.status}`,
  });
  // While another entry's records load, `data` is still the last one's.
  if (!path || !data || data.records[0]?.subject !== subject) return null;

  const content = (
    <Flex direction="column" alignItems="stretch" gap={3} width="100%" data-tenancy-activity>
      {data.records.map((record) => (
        <div key={record.id} style={{ overflowWrap: 'anywhere' }}>
          <Typography tag="p" fontWeight="semiBold">
            {[verbOf(record.action, text), detailsOf(record, text)].filter(Boolean).join(': ')}
          </Typography>
          <Typography tag="p" variant="pi" textColor="neutral600">
            {nameOfActor(record.actor, text)} · <Time at={record.at} />
          </Typography>
        </div>
      ))}
      <LinkButton
        tag={Link}
        to={`${pageOfOrganization(data.organization)}?tab=activity&subject=${subject}`}
        variant="tertiary"
        fullWidth
      >
        {text('activity.showAll')}
      </LinkButton>
    </Flex>
  );
  return { title: text('activity.title'), content };
}
