import { Box, Flex, Typography } from '@strapi/design-system';
import type { ReactElement } from 'react';

import { ViewAsButton } from '../../editor/ViewAs';
import { useText } from '../../use-text';
import { useRead, write } from '../api';
import { useGroupLabel, useOrganization, useRoleLabel } from '../organization/context';
import { RemoveButton } from '../parts/Confirm';
import { type Column, DataTable } from '../parts/DataTable';
import { Stack } from '../parts/layout';
import { Pager, SearchBox, useListing } from '../parts/listing';
import { Loaded } from '../parts/states';
import { Tag, type Tone } from '../parts/Tag';
import type { PageOf, PersonRow } from '../types';
import { MemberRole, RemoveMember } from './member-changes';

const TONES: Record<PersonRow['status'], Tone> = {
  active: 'success',
  unregistered: 'warning',
  invited: 'neutral',
  expired: 'warning',
  invalid: 'danger',
  blocked: 'danger',
};

export function PeopleTab(): ReactElement {
  const text = useText();
  const listing = useListing();
  const { path, tree, platform, managesPeople } = useOrganization();
  const labelOf = useGroupLabel();
  const roleLabel = useRoleLabel();
  const list = useRead<PageOf<PersonRow>>(`${path}/people`, listing.params);

  const canRemove = [...tree.groups.values()].some(managesPeople);

  async function revokeAll({ places }: PersonRow): Promise<void> {
    for (const { invitation } of places)
      await write('DELETE', `${path}/invitations/${invitation?.documentId}`);
  }

  function removeButton(row: PersonRow): ReactElement | null {
    const { kind, id, removable } = row;
    const email = row.email ?? row.name ?? '';
    if (!removable) return null;
    if (id !== null) return <RemoveMember member={{ kind, id }} label={email} />;
    return (
      <RemoveButton
        title={text('invitations.revoke', { email })}
        consequence={text('invitations.revokeNote')}
        onConfirm={() => revokeAll(row)}
      />
    );
  }

  function placeOf(row: PersonRow, place: PersonRow['places'][number]): ReactElement {
    const { userGroup, invitation, isChangeable, ...role } = place;
    const [key, group] = [`${userGroup} ${invitation?.documentId}`, tree.groups.get(userGroup)];
    if (row.id === null || !isChangeable || !group || !managesPeople(group))
      return (
        <Typography key={key} textColor="neutral800" style={{ whiteSpace: 'normal' }}>
          {text(invitation ? `people.place.${invitation.status}` : 'people.place', {
            group: labelOf(userGroup),
            role: roleLabel(role),
          })}
        </Typography>
      );
    const member = { kind: row.kind, id: row.id, ...role };
    return (
      <Flex key={key} gap={2} wrap="wrap">
        <Typography textColor="neutral800" style={{ whiteSpace: 'normal' }}>
          {group.label}
        </Typography>
        <MemberRole member={member} label={row.email ?? row.name ?? ''} group={group} />
      </Flex>
    );
  }

  const buttons = (row: PersonRow): ReactElement => (
    <Flex gap={1} justifyContent="flex-end">
      <ViewAsButton {...row} />
      {canRemove && removeButton(row)}
    </Flex>
  );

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
      cell: (row) => <Stack gap={1}>{row.places.map((place) => placeOf(row, place))}</Stack>,
    },
    {
      title: text('organization.state'),
      cell: ({ status }) => <Tag tone={TONES[status]}>{text(`people.status.${status}`)}</Tag>,
    },
    ...(canRemove || platform
      ? [{ title: text('screens.actions'), untitled: true, cell: buttons }]
      : []),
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
              keyOf={({ kind, id, email }) => `${kind} ${id ?? email}`}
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
