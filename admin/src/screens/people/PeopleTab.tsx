import { Box, Typography } from '@strapi/design-system';
import type { ReactElement } from 'react';

import { useText } from '../../use-text';
import { useRead } from '../api';
import { useOrganization } from '../organization/context';
import { type Column, DataTable } from '../parts/DataTable';
import { Stack } from '../parts/layout';
import { Pager, SearchBox, useListing } from '../parts/listing';
import { Loaded } from '../parts/states';
import { Tag, type Tone } from '../parts/Tag';
import type { PageOf, PersonRow } from '../types';

const TONES: Record<PersonRow['status'], Tone> = {
  active: 'success',
  unregistered: 'warning',
  invited: 'neutral',
  expired: 'warning',
  blocked: 'danger',
};

export function PeopleTab(): ReactElement {
  const text = useText();
  const listing = useListing();
  const { path, tree } = useOrganization();
  const list = useRead<PageOf<PersonRow>>(`${path}/people`, listing.params);

  const columns: Array<Column<PersonRow>> = [
    {
      title: text('members.email'),
      cell: ({ email, name }) => (
        <Stack gap={0}>
          <Typography textColor="neutral800">{email ?? name}</Typography>
          {email && name !== email && (
            <Typography variant="pi" textColor="neutral600">
              {name}
            </Typography>
          )}
        </Stack>
      ),
    },
    { title: text('members.kind'), cell: ({ kind }) => text(`members.kind.${kind}`) },
    {
      title: text('groups.title'),
      cell: ({ places }) => (
        <Stack gap={0}>
          {places.map(({ userGroup, role, invited }) => (
            <Typography
              key={`${userGroup} ${invited}`}
              textColor="neutral800"
              style={{ whiteSpace: 'normal' }}
            >
              {text(invited ? 'people.placeInvited' : 'people.place', {
                group: tree.groups.get(userGroup)?.label ?? '',
                role: text(`members.role.${role}`),
              })}
            </Typography>
          ))}
        </Stack>
      ),
    },
    {
      title: text('organization.state'),
      cell: ({ status }) => <Tag tone={TONES[status]}>{text(`people.status.${status}`)}</Tag>,
    },
  ];

  return (
    <Stack>
      <Box maxWidth="32rem">
        <SearchBox label={text('people.search')} {...listing} />
      </Box>
      <Loaded read={list}>
        {({ items, pageCount }) => (
          <>
            <DataTable
              label={text('people.title')}
              rows={items}
              keyOf={(_, index) => index}
              columns={columns}
              empty={text(listing.params.search ? 'screens.noMatch' : 'people.none')}
            />
            <Pager {...listing} pageCount={pageCount} />
          </>
        )}
      </Loaded>
    </Stack>
  );
}
