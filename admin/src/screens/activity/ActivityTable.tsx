import { Typography } from '@strapi/design-system';
import type { ReactElement } from 'react';
import { styled } from 'styled-components';

import type { ActivityFilter, ActivityRecord } from '../../../../server/src/types/activity';
import { useText } from '../../use-text';
import { useTypeNames } from '../api';
import { useGroupLabel } from '../organization/context';
import { type Column, DataTable } from '../parts/DataTable';
import { detailsOf, kindOf, nameOfActor, Time, verbOf } from './wording';

const FilterButton = styled.button`
  padding: 0;
  border: 0;
  background: none;
  color: ${({ theme }) => theme.colors.primary600};
  font-size: ${({ theme }) => theme.fontSizes[2]};
  text-align: inherit;
  white-space: normal;
  overflow-wrap: anywhere;
  cursor: pointer;
`;

const Noted = ({ note, children }: { note: string; children: ReactElement }): ReactElement => (
  <div style={{ whiteSpace: 'normal' }}>
    {children}
    <Typography tag="div" variant="pi" textColor="neutral600">
      {note}
    </Typography>
  </div>
);

interface Props {
  records: ActivityRecord[];
  empty: string;
  onFilter(changes: ActivityFilter): void;
}

export function ActivityTable({ records, empty, onFilter }: Props): ReactElement {
  const text = useText();
  const [typeName, groupLabel] = [useTypeNames(), useGroupLabel()];
  const narrowing = (name: string, filter: ActivityFilter): ReactElement => (
    <FilterButton
      type="button"
      title={text('activity.only', { name })}
      onClick={() => onFilter(filter)}
    >
      {name}
    </FilterButton>
  );

  function subjectOf({
    action,
    contentType,
    subject,
    name,
    details,
  }: ActivityRecord): ReactElement {
    const kind =
      contentType && action.startsWith('entry.') ? typeName(contentType) : kindOf(action, text);
    return (
      <Noted note={kind}>
        {subject ? (
          narrowing(name || subject, { subject })
        ) : (
          <Typography textColor="neutral800">
            {text('activity.count', { count: details.count ?? 0 })}
          </Typography>
        )}
      </Noted>
    );
  }

  const columns: Array<Column<ActivityRecord>> = [
    {
      title: text('activity.when'),
      cell: ({ at }) => (
        <Typography textColor="neutral800">
          <Time at={at} />
        </Typography>
      ),
    },
    {
      title: text('activity.who'),
      cell: ({ actor }) =>
        narrowing(nameOfActor(actor, text), { actor: actor.documentId ?? actor.kind }),
    },
    {
      title: text('activity.action'),
      cell: (record) => (
        <Noted note={detailsOf(record, text)}>
          <Typography textColor="neutral800">{verbOf(record.action, text)}</Typography>
        </Noted>
      ),
    },
    { title: text('activity.what'), cell: subjectOf },
    {
      title: text('groups.group'),
      cell: ({ userGroup }) =>
        userGroup
          ? groupLabel(userGroup.documentId) || userGroup.name || text('activity.deletedGroup')
          : '–',
    },
  ];
  return (
    <DataTable
      label={text('activity.title')}
      rows={records}
      keyOf={({ id }) => id}
      columns={columns}
      empty={empty}
    />
  );
}
