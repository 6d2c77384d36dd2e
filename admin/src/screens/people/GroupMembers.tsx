import { Button, Typography } from '@strapi/design-system';
import { Plus } from '@strapi/icons';
import { type ReactElement, useState } from 'react';

import { useText } from '../../use-text';
import { useAttempt, useRead, write } from '../api';
import { useOrganization } from '../organization/context';
import { RemoveButton } from '../parts/Confirm';
import { type Column, DataTable } from '../parts/DataTable';
import { Heading, Stack } from '../parts/layout';
import { Pager, SearchBox, useListing } from '../parts/listing';
import { Loaded } from '../parts/states';
import { atLeast } from '../roles';
import type { Group } from '../tree/tree-model';
import type { MemberRow, PageOf } from '../types';
import { AddMember } from './AddMember';
import { RoleChoice } from './choices';

export function GroupMembers({ group }: { group: Group }): ReactElement {
  const text = useText();
  const attempt = useAttempt();
  const listing = useListing();
  const { path, platform, manages } = useOrganization();
  const [adding, setAdding] = useState(false);
  const members = `${path}/groups/${group.documentId}/members`;
  const list = useRead<PageOf<MemberRow>>(members, listing.params);

  const seatOf = ({ kind, id }: MemberRow): string => `${members}/${kind}/${id}`;
  const labelOf = ({ email, name, id }: MemberRow): string => email ?? name ?? `#${id}`;
  const isEditable = (row: MemberRow): boolean =>
    row.access === 'direct' && manages(group) && atLeast(group.role, row.role);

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
          <RoleChoice
            label={text('members.roleOf', { email: labelOf(row) })}
            value={row.role}
            upTo={group.role}
            onChange={(role) =>
              attempt(() => write('PUT', seatOf(row), { role }), text('screens.saved'))
            }
          />
        ) : (
          text(`members.role.${row.role}`)
        ),
    },
    {
      title: text('members.access'),
      cell: ({ access, listedIn }) =>
        text(`members.access.${access}`, { group: listedIn?.name ?? text('members.groupAbove') }),
    },
    {
      title: text('screens.actions'),
      untitled: true,
      cell: (row) =>
        isEditable(row) && (
          <RemoveButton
            title={text('members.remove', { email: labelOf(row) })}
            consequence={text('members.removeNote', { group: group.label })}
            onConfirm={() => write('DELETE', seatOf(row))}
          />
        ),
    },
  ];

  return (
    <Stack>
      <Heading title={text('members.of', { group: group.label })}>
        {manages(group) && (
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
              keyOf={(row, index) => `${seatOf(row)} ${row.access === 'direct' ? '' : index}`}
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
