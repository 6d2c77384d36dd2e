import { Typography } from '@strapi/design-system';
import type { ReactElement } from 'react';

import { type Text, useText } from '../../use-text';
import { useRead } from '../api';
import { type Column, DataTable } from '../parts/DataTable';
import { Heading, Stack } from '../parts/layout';
import { Loaded } from '../parts/states';
import { Tag, type Tone } from '../parts/Tag';
import type { TypeIsolation } from '../types';

const TONES: Record<TypeIsolation['status'], Tone> = {
  scoped: 'success',
  directory: 'success',
  accounts: 'success',
  platform: 'warning',
  open: 'neutral',
};

function meaningOf(type: TypeIsolation, text: Text): string {
  return [
    text(`isolation.meaning.${type.status}`),
    type.level === 'organization' && text('isolation.wholeOrganization'),
    type.public && text('isolation.public'),
    ...type.sharing.map((option) => text(`builder.${option}Hint`)),
  ]
    .filter(Boolean)
    .join(' ');
}

export function TypesSection(): ReactElement {
  const text = useText();
  const types = useRead<TypeIsolation[]>('isolation/types');
  const columns: Array<Column<TypeIsolation>> = [
    {
      title: text('isolation.type'),
      cell: ({ name, uid }) => (
        <Stack gap={0}>
          <Typography textColor="neutral800">{name}</Typography>
          <Typography variant="pi" textColor="neutral600">
            {uid}
          </Typography>
        </Stack>
      ),
    },
    {
      title: text('isolation.title'),
      cell: ({ status }) => <Tag tone={TONES[status]}>{text(`isolation.status.${status}`)}</Tag>,
    },
    { title: text('isolation.path'), cell: ({ paths }) => paths.join(', ') || '–' },
    { title: text('isolation.meaning'), cell: (type) => meaningOf(type, text) },
  ];
  return (
    <Stack>
      <Heading title={text('isolation.types')} />
      <Loaded read={types}>
        {(rows) => (
          <DataTable
            label={text('isolation.types')}
            rows={rows}
            keyOf={({ uid }) => uid}
            columns={columns}
            empty={text('screens.noMatch')}
          />
        )}
      </Loaded>
    </Stack>
  );
}
