import { Box, Button, Flex } from '@strapi/design-system';
import type { ReactElement, ReactNode } from 'react';

import { useText } from '../../use-text';
import { useAttempt, useRead, write } from '../api';
import { RemoveButton } from '../parts/Confirm';
import { type Column, DataTable } from '../parts/DataTable';
import { Heading, Stack } from '../parts/layout';
import type { OwnInvitations as Own } from '../types';

/** The invitations of the signed-in account. Without any, it shows `otherwise`. */
export function OwnInvitations({ otherwise }: { otherwise?: ReactNode }): ReactElement | null {
  const text = useText();
  const attempt = useAttempt();
  const { data } = useRead<Own>('invitations');
  if (!data) return null;
  if (data.invitations.length === 0) return <>{otherwise}</>;

  // Reload the whole panel, because its cached data predates the new membership.
  const accept = (invitation: string): Promise<void> =>
    write('POST', 'invitations/accept', { invitation }).then(() => window.location.reload());

  const columns: Array<Column<Own['invitations'][number]>> = [
    { title: text('organization.title'), cell: (row) => row.organization?.name },
    { title: text('groups.group'), cell: (row) => row.userGroup.name },
    {
      title: text('members.role'),
      cell: (row) => row.roleName ?? text(`members.role.${row.role}`),
    },
    {
      title: text('screens.actions'),
      untitled: true,
      cell: ({ documentId, organization }) => (
        <Flex gap={2} justifyContent="flex-end">
          {data.proved && (
            <Button variant="secondary" onClick={() => attempt(() => accept(documentId))}>
              {text('accept.submit')}
            </Button>
          )}
          <RemoveButton
            title={text('accept.decline', { organization: organization?.name ?? '' })}
            consequence={text('invitations.revokeNote')}
            onConfirm={() => write('POST', `invitations/${documentId}/decline`)}
          />
        </Flex>
      ),
    },
  ];
  return (
    <Box paddingBottom={8}>
      <Stack>
        <Heading
          title={text('accept.own')}
          note={data.proved ? undefined : text('accept.useLink')}
        />
        <DataTable
          label={text('accept.own')}
          rows={data.invitations}
          keyOf={(row) => row.documentId}
          columns={columns}
          empty=""
        />
      </Stack>
    </Box>
  );
}
