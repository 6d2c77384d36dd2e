import { Button, Flex, IconButton } from '@strapi/design-system';
import { ChevronLeft, ChevronRight, Cross, Download } from '@strapi/icons';
import { type ReactElement, useState } from 'react';
import { useSearchParams } from 'react-router-dom';

import type { ActivityFilter, ActivityPage } from '../../../../server/src/types/activity';
import { useText } from '../../use-text';
import { send, urlOf, useAttempt, useRead } from '../api';
import { useOrganization } from '../organization/context';
import { downloadCsv } from '../parts/files';
import { Stack } from '../parts/layout';
import { Loaded } from '../parts/states';
import { ActivityFilters } from './ActivityFilters';
import { ActivityTable } from './ActivityTable';

export function ActivityTab(): ReactElement {
  const text = useText();
  const attempt = useAttempt();
  const { organization, path } = useOrganization();
  const [params] = useSearchParams();
  const [filter, setFilter] = useState<ActivityFilter>({
    subject: params.get('subject') ?? undefined,
  });
  // The cursors of the pages that were opened after the first.
  const [cursors, setCursors] = useState<string[]>([]);
  const [isExporting, setIsExporting] = useState(false);
  const page = useRead<ActivityPage>(`${path}/activity`, { ...filter, cursor: cursors.at(-1) });

  function change(changes: ActivityFilter): void {
    setFilter({ ...filter, ...changes });
    setCursors([]);
  }

  async function exportCsv(): Promise<void> {
    setIsExporting(true);
    await attempt(async () => {
      const csv = await send<string>('GET', urlOf(`${path}/activity/csv`, { ...filter }));
      downloadCsv(`${organization.slug}-activity.csv`, csv);
    });
    setIsExporting(false);
  }

  return (
    <Stack>
      <ActivityFilters filter={filter} onChange={change} />
      <Flex gap={2} wrap="wrap">
        {(['actor', 'subject'] as const)
          .filter((name) => filter[name])
          .map((name) => (
            <Button
              key={name}
              variant="secondary"
              startIcon={<Cross />}
              onClick={() => change({ [name]: undefined })}
            >
              {text(`activity.clear.${name}`)}
            </Button>
          ))}
        <Button
          variant="tertiary"
          startIcon={<Download />}
          loading={isExporting}
          style={{ marginInlineStart: 'auto' }}
          onClick={exportCsv}
        >
          {text('activity.export')}
        </Button>
      </Flex>
      <Loaded read={page}>
        {({ records, next }) => (
          <>
            <ActivityTable
              records={records}
              empty={text(
                Object.values(filter).some(Boolean) ? 'screens.noMatch' : 'activity.none'
              )}
              onFilter={change}
            />
            {(next || cursors.length > 0) && (
              <Flex justifyContent="flex-end" gap={2}>
                <IconButton
                  label={text('screens.previous')}
                  disabled={cursors.length === 0}
                  onClick={() => setCursors(cursors.slice(0, -1))}
                >
                  <ChevronLeft />
                </IconButton>
                <IconButton
                  label={text('screens.next')}
                  disabled={!next}
                  onClick={() => next && !page.stale && setCursors([...cursors, next])}
                >
                  <ChevronRight />
                </IconButton>
              </Flex>
            )}
          </>
        )}
      </Loaded>
    </Stack>
  );
}
