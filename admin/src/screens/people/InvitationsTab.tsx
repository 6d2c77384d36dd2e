import { Box, Flex, IconButton } from '@strapi/design-system';
import { ArrowClockwise } from '@strapi/icons';
import { type ReactElement, useState } from 'react';
import { useIntl } from 'react-intl';

import { useText } from '../../use-text';
import { useAttempt, useRead, write } from '../api';
import { useOrganization } from '../organization/context';
import { RemoveButton } from '../parts/Confirm';
import { type Column, DataTable } from '../parts/DataTable';
import { Stack } from '../parts/layout';
import { Pager, SearchBox, useListing } from '../parts/listing';
import { Loaded } from '../parts/states';
import { Tag } from '../parts/Tag';
import { atLeast } from '../roles';
import type { Invitation, PageOf, SentInvitation } from '../types';
import { HandOver } from './HandOver';

export function InvitationsTab(): ReactElement {
  const text = useText();
  const { formatDate } = useIntl();
  const attempt = useAttempt();
  const listing = useListing();
  const { path, tree, manages } = useOrganization();
  const [resent, setResent] = useState<SentInvitation>();
  const list = useRead<PageOf<Invitation>>(`${path}/invitations`, listing.params);

  function actionsFor({ documentId, email, role, userGroup }: Invitation): ReactElement | null {
    const group = tree.groups.get(userGroup.documentId);
    if (!group || !manages(group) || !atLeast(group.role, role)) return null;
    const own = `${path}/invitations/${documentId}`;
    return (
      <Flex gap={1} justifyContent="flex-end">
        <IconButton
          variant="ghost"
          label={text('invitations.resend', { email })}
          onClick={() =>
            attempt(() => write<SentInvitation>('POST', `${own}/resend`).then(setResent))
          }
        >
          <ArrowClockwise />
        </IconButton>
        <RemoveButton
          title={text('invitations.revoke', { email })}
          consequence={text('invitations.revokeNote')}
          onConfirm={() => write('DELETE', own)}
        />
      </Flex>
    );
  }

  const columns: Array<Column<Invitation>> = [
    { title: text('members.email'), cell: (row) => row.email },
    { title: text('members.kind'), cell: (row) => text(`members.kind.${row.kind}`) },
    { title: text('groups.group'), cell: (row) => row.userGroup.name },
    { title: text('members.role'), cell: (row) => text(`members.role.${row.role}`) },
    {
      title: text('invitations.expires'),
      cell: (row) =>
        row.expired ? (
          <Tag tone="warning">{text('invitations.expired')}</Tag>
        ) : (
          formatDate(row.expiresAt, { dateStyle: 'medium' })
        ),
    },
    { title: text('screens.actions'), untitled: true, cell: actionsFor },
  ];

  return (
    <Stack>
      <Box maxWidth="32rem">
        <SearchBox label={text('invitations.search')} {...listing} />
      </Box>
      <Loaded read={list}>
        {({ items, pageCount }) => (
          <>
            <DataTable
              label={text('invitations.title')}
              rows={items}
              keyOf={(row) => row.documentId}
              columns={columns}
              empty={text(listing.params.search ? 'screens.noMatch' : 'invitations.none')}
            />
            <Pager {...listing} pageCount={pageCount} />
          </>
        )}
      </Loaded>
      {resent && <HandOver invitation={resent} onClose={() => setResent(undefined)} />}
    </Stack>
  );
}
