import { Button, Typography } from '@strapi/design-system';
import { Plus } from '@strapi/icons';
import { type ReactElement, useState } from 'react';

import { useText } from '../../use-text';
import { useRead } from '../api';
import { useGroupLabel, useOrganization, useRoleLabel } from '../organization/context';
import { type Column, DataTable } from '../parts/DataTable';
import { Heading, Stack } from '../parts/layout';
import { Pager, SearchBox, useListing } from '../parts/listing';
import { Loaded } from '../parts/states';
import { atLeast } from '../roles';
import type { Group } from '../tree/tree-model';
import type { MemberRow, PageOf } from '../types';
import { AddMember } from './AddMember';
import { MemberRole, RemoveMember } from './member-changes';

export function GroupMembers({ group }: { group: Group }): ReactElement {
  const text = useText();
  const groupLabel = useGroupLabel();
  const roleLabel = useRoleLabel();
  const listing = useListing();
  const { path, platform, managesPeople } = useOrganization();
  const [adding, setAdding] = useState(false);
  const members = `${path}/groups/${group.documentId}/members`;
  const list = useRead<PageOf<MemberRow>>(members, listing.params);

  const labelOf = ({ email, name, id }: MemberRow): string => email ?? name ?? `#${id}`;
  const isEditable = (row: MemberRow): boolean =>
    row.access === 'direct' &&
    !row.isLastOwner &&
    managesPeople(group) &&
    atLeast(group.role, row.role);

  const columns: Array<Column<MemberRow>> = [
    {
      title: text('members.member'),
      cell: (row) => (
        <Stack gap={0}>
          <Typography textColor="neutral800">{labelOf(row)}</Typography>
          <Typography variant="pi" textColor="neutral600">
            {text(`members.kind.${row.kind}`)}
          </Typography>
        </Stack>
      ),
    },
    {
      title: text('members.role'),
      cell: (row) =>
        isEditable(row) ? (
          <MemberRole member={row} label={labelOf(row)} group={group} />
        ) : (
          roleLabel(row)
        ),
    },
    {
      title: text('members.access'),
      cell: ({ access, listedIn }) =>
        text(`members.access.${access}`, {
          group: listedIn ? groupLabel(listedIn.documentId) : text('members.groupAbove'),
        }),
    },
    {
      title: text('screens.actions'),
      untitled: true,
      cell: (row) =>
        isEditable(row) && <RemoveMember member={row} label={labelOf(row)} group={group} />,
    },
  ];

  return (
    <Stack>
      <Heading title={text('members.of', { group: group.label })}>
        {managesPeople(group) && (
          <Button variant="secondary" startIcon={<Plus />} onClick={() => setAdding(true)}>
            {text(platform ? 'members.add' : 'members.invite')}
          </Button>
        )}
      </Heading>
      <SearchBox label={text('members.search')} {...listing} />
      <Loaded read={list}>
        {({ items, pageCount }) => (
          <>
            <DataTable
              label={text('members.title')}
              rows={items}
              keyOf={(row, index) =>
                `${row.kind} ${row.id} ${row.access === 'direct' ? '' : index}`
              }
              columns={columns}
              empty={text(listing.params.search ? 'screens.noMatch' : 'members.none')}
            />
            <Pager {...listing} pageCount={pageCount} />
          </>
        )}
      </Loaded>
      {adding && <AddMember group={group} onClose={() => setAdding(false)} />}
    </Stack>
  );
}
