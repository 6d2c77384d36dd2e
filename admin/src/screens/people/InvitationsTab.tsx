import { Box, Button, Flex, Typography } from '@strapi/design-system';
import { ArrowClockwise, Link } from '@strapi/icons';
import { type ReactElement, useState } from 'react';

import { useText } from '../../use-text';
import { useRead, write } from '../api';
import { useGroupLabel, useOrganization, useRoleLabel } from '../organization/context';
import { RemoveButton } from '../parts/Confirm';
import { type Column, DataTable } from '../parts/DataTable';
import { Stack } from '../parts/layout';
import { Pager, SearchBox, useListing } from '../parts/listing';
import { Loaded } from '../parts/states';
import { Expiry, Tag } from '../parts/Tag';
import { atLeast } from '../roles';
import type { Invitation, PageOf, SentInvitation } from '../types';
import { HandOver } from './HandOver';
import { JoinLink } from './JoinLink';

export function InvitationsTab(): ReactElement {
  const text = useText();
  const labelOf = useGroupLabel();
  const roleLabel = useRoleLabel();
  const [linking, setLinking] = useState(false);
  const listing = useListing();
  const { path, tree, managesPeople } = useOrganization();
  const [issued, setIssued] = useState<SentInvitation>();
  const list = useRead<PageOf<Invitation>>(`${path}/invitations`, listing.params);

  const managed = [...tree.groups.values()].find(managesPeople);

  function actionsFor({ documentId, email, role, userGroup }: Invitation): ReactElement | null {
    const group = tree.groups.get(userGroup.documentId);
    if (!group || !managesPeople(group) || !atLeast(group.role, role)) return null;
    const own = `${path}/invitations/${documentId}`;
    return (
      <Flex gap={1} justifyContent="flex-end">
        <RemoveButton
          icon={<ArrowClockwise />}
          title={email ? text('invitations.resend', { email }) : text('links.renew')}
          consequence={text('invitations.resendNote')}
          onConfirm={() => write<SentInvitation>('POST', `${own}/resend`).then(setIssued)}
        />
        <RemoveButton
          title={email ? text('invitations.revoke', { email }) : text('links.revoke')}
          consequence={text('invitations.revokeNote')}
          onConfirm={() => write('DELETE', own)}
        />
      </Flex>
    );
  }

  const columns: Array<Column<Invitation>> = [
    {
      title: text('invitations.invitation'),
      cell: ({ email, uses, maxUses }) =>
        maxUses === null ? email : text('links.row', { uses, maxUses }),
    },
    { title: text('members.kind'), cell: (row) => text(`members.kind.${row.kind}`) },
    { title: text('groups.group'), cell: (row) => labelOf(row.userGroup.documentId) },
    { title: text('members.role'), cell: (row) => roleLabel(row) },
    {
      title: text('invitations.expires'),
      cell: ({ reason, expiresAt }) =>
        reason ? (
          <Flex direction="column" alignItems="flex-start" gap={1}>
            <Tag tone="danger">{text('invitations.invalid')}</Tag>
            <Typography variant="pi" textColor="neutral600" style={{ whiteSpace: 'normal' }}>
              {text(`invitations.reason.${reason}`)}
            </Typography>
          </Flex>
        ) : (
          <Expiry at={expiresAt} />
        ),
    },
    { title: text('screens.actions'), untitled: true, cell: actionsFor },
  ];

  return (
    <Stack>
      <Flex gap={2} justifyContent="space-between" wrap="wrap">
        <Box width="32rem" maxWidth="100%">
          <SearchBox label={text('invitations.search')} {...listing} />
        </Box>
        {managed && (
          <Button variant="secondary" startIcon={<Link />} onClick={() => setLinking(true)}>
            {text('links.create')}
          </Button>
        )}
      </Flex>
      {linking && managed && (
        <JoinLink initial={managed} onCreated={setIssued} onClose={() => setLinking(false)} />
      )}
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
      {issued && (
        <HandOver
          role={roleLabel(issued)}
          invitation={issued}
          group={labelOf(issued.userGroup.documentId)}
          onClose={() => setIssued(undefined)}
        />
      )}
    </Stack>
  );
}
