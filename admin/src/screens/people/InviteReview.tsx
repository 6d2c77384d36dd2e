import { Button, Flex, Typography } from '@strapi/design-system';
import { Download } from '@strapi/icons';
import { type ReactElement, useMemo, useState } from 'react';

import { useText } from '../../use-text';
import { useAttempt } from '../api';
import { type Column, DataTable } from '../parts/DataTable';
import { Choice } from '../parts/fields';
import { downloadCsv } from '../parts/files';
import { FormModal } from '../parts/FormModal';
import { Note } from '../parts/layout';
import { Pager } from '../parts/listing';
import type { Preview, PreviewRow } from '../types';
import { ColumnChoices } from './ColumnChoices';
import { useBatches } from './use-batches';

const PAGE_SIZE = 20;

/** The user's corrections to the encoding and the columns that the server detected in a file. */
export type Corrections = { codePage?: string; columns?: string };

interface Props {
  preview: Preview;
  onReread(corrections: Corrections): Promise<void>;
  onBack(): void;
  onClose(): void;
}

/** Lists a file's rows, the bad ones first, and then sends the good ones. */
export function InviteReview({ preview, onReread, onBack, onClose }: Props): ReactElement {
  const text = useText();
  const attempt = useAttempt();
  const [page, setPage] = useState(1);
  const [started, setStarted] = useState(false);
  const ready = useMemo(() => preview.rows.filter((row) => row.invitee), [preview]);
  const { outcomes, undelivered, sendAll } = useBatches(ready);
  const outcomeOf = new Map(outcomes.map((outcome, index) => [ready[index], outcome]));
  const finished = started && outcomes.length === ready.length;

  function problemOf(row: PreviewRow): string | undefined {
    const outcome = outcomeOf.get(row);
    if (outcome && 'error' in outcome) return outcome.error;
    return row.problem && text(`many.problem.${row.problem}`);
  }
  const isBad = (row: PreviewRow): boolean =>
    !!row.problem || 'error' in (outcomeOf.get(row) ?? {});
  const bad = preview.rows.filter(isBad);
  const rows = [...bad, ...preview.rows.filter((row) => !isBad(row))];

  const columns: Array<Column<PreviewRow>> = [
    { title: text('many.line'), cell: (row) => row.line },
    { title: text('members.email'), cell: (row) => row.email },
    { title: text('groups.group'), cell: (row) => row.group },
    { title: text('members.role'), cell: (row) => row.role },
    {
      title: text('many.result'),
      cell: (row) => (
        <Typography
          textColor={isBad(row) ? 'danger700' : 'neutral800'}
          style={{ whiteSpace: 'normal' }}
        >
          {problemOf(row) ??
            text(
              outcomeOf.has(row) ? 'many.invited' : row.replaces ? 'many.replaces' : 'many.ready'
            )}
        </Typography>
      ),
    },
  ];

  function start(): Promise<void> {
    setStarted(true);
    return sendAll();
  }

  const { codePage } = preview;
  const invited = outcomes.filter((outcome) => 'mail' in outcome).length;
  const back = (
    <Button type="button" variant="tertiary" onClick={onBack}>
      {text('screens.back')}
    </Button>
  );
  return (
    <FormModal
      title={text('many.title')}
      submitLabel={
        finished
          ? text('screens.done')
          : text('many.send', { count: ready.length - outcomes.length })
      }
      precious={undelivered !== ''}
      disabled={ready.length === 0 || preview.doubts.length > 0}
      secondary={started ? null : back}
      onSubmit={finished ? onClose : start}
      onClose={onClose}
    >
      <Typography fontWeight="bold" role="status">
        {text(started ? 'many.progress' : 'many.summary', {
          invited,
          ready: ready.length,
          bad: bad.length,
        })}
      </Typography>
      {preview.columns.length > 0 && !started && (
        <ColumnChoices
          preview={preview}
          onChoose={(fields) => attempt(() => onReread({ columns: fields.join() || ',' }))}
        />
      )}
      {!started &&
        preview.skipped.map(({ line, text: content }) => (
          <Note key={line}>{text('many.skipped', { line, content })}</Note>
        ))}
      {undelivered && (
        <Flex gap={3} justifyContent="space-between" wrap="wrap">
          <Note>{text('many.undelivered')}</Note>
          <Button
            type="button"
            variant="secondary"
            startIcon={<Download />}
            onClick={() =>
              downloadCsv('invitations.csv', `\ufeffemail,invitation\r\n${undelivered}`)
            }
          >
            {text('many.download')}
          </Button>
        </Flex>
      )}
      {codePage && !started && (
        <Flex gap={3} alignItems="center">
          <Choice
            label={text('many.codePage')}
            hint={text('many.codePageHint')}
            value={codePage.used}
            options={codePage.choices}
            nameOf={(name) => name}
            onChange={(name) => attempt(() => onReread({ codePage: name }))}
          />
          {bad.some(({ problem }) => problem === 'encoding') && (
            <Button
              type="button"
              variant="secondary"
              onClick={() => attempt(() => onReread({ codePage: codePage.used }))}
            >
              {text('many.confirmCodePage')}
            </Button>
          )}
        </Flex>
      )}
      <DataTable
        label={text('many.preview')}
        rows={rows.slice((page - 1) * PAGE_SIZE, page * PAGE_SIZE)}
        keyOf={(_, index) => index}
        columns={columns}
        empty={text('many.none')}
      />
      <Pager page={page} setPage={setPage} pageCount={Math.ceil(rows.length / PAGE_SIZE)} />
    </FormModal>
  );
}
