import { Button } from '@strapi/design-system';
import { type ReactElement, useEffect, useState } from 'react';
import { useIntl } from 'react-intl';

import { useText } from '../../use-text';
import { useAttempt, useRead, write } from '../api';
import { useOrganization } from '../organization/context';
import { type Column, DataTable } from '../parts/DataTable';
import { Pager } from '../parts/listing';
import { Loaded } from '../parts/states';
import { Tag } from '../parts/Tag';
import type { PageOf } from '../types';
import type { WebhookDelivery } from './types';

const TONES = { pending: 'warning', delivered: 'success', failed: 'danger' } as const;

/** How often the list reloads while it shows a pending delivery. */
const RELOAD_MS = 3000;

/** `path` is the webhook's. */
export function Deliveries({ path }: { path: string }): ReactElement {
  const text = useText();
  const attempt = useAttempt();
  const { formatDate } = useIntl();
  const { owns } = useOrganization();
  const [page, setPage] = useState(1);
  const list = useRead<PageOf<WebhookDelivery>>(`${path}/deliveries`, { page, pageSize: 10 });
  const { data, retry } = list;
  useEffect(() => {
    if (!data?.items.some(({ status }) => status === 'pending')) return undefined;
    const timer = setTimeout(retry, RELOAD_MS);
    return () => clearTimeout(timer);
  }, [data, retry]);

  const timeOf = (time: string | null): string =>
    time ? formatDate(time, { dateStyle: 'medium', timeStyle: 'medium' }) : '–';
  const resend = ({ documentId }: WebhookDelivery): Promise<void> =>
    attempt(
      () => write('POST', `${path}/deliveries/${documentId}/resend`),
      text('ownWebhooks.queued')
    );
  const columns: Array<Column<WebhookDelivery>> = [
    { title: text('ownWebhooks.event'), cell: ({ event }) => event },
    { title: text('ownWebhooks.time'), cell: ({ createdAt }) => timeOf(createdAt) },
    {
      title: text('ownWebhooks.status'),
      cell: ({ status }) => <Tag tone={TONES[status]}>{text(`ownWebhooks.status.${status}`)}</Tag>,
    },
    {
      title: text('ownWebhooks.answer'),
      cell: ({ failure, responseStatus }) =>
        failure ? text(`ownWebhooks.failure.${failure}`) : (responseStatus ?? '–'),
    },
    { title: text('ownWebhooks.attempts'), cell: ({ attempts }) => attempts },
    { title: text('ownWebhooks.next'), cell: ({ nextAttemptAt }) => timeOf(nextAttemptAt) },
    {
      title: text('ownWebhooks.resend'),
      untitled: true,
      cell: (delivery) =>
        owns && (
          <Button variant="tertiary" size="S" onClick={() => resend(delivery)}>
            {text('ownWebhooks.resend')}
          </Button>
        ),
    },
  ];
  return (
    <Loaded read={list}>
      {({ items, pageCount }) => (
        <>
          <DataTable
            label={text('ownWebhooks.deliveries')}
            rows={items}
            keyOf={({ documentId }) => documentId}
            columns={columns}
            empty={text('ownWebhooks.noDeliveries')}
          />
          <Pager page={page} setPage={setPage} pageCount={pageCount} />
        </>
      )}
    </Loaded>
  );
}
