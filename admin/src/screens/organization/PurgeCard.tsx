import { Button, Checkbox } from '@strapi/design-system';
import { Trash } from '@strapi/icons';
import { useNotification } from '@strapi/strapi/admin';
import { type ReactElement, useState } from 'react';
import { useNavigate } from 'react-router-dom';

import { useText } from '../../use-text';
import { send, urlOf, useRead, useTypeNames } from '../api';
import { DataTable } from '../parts/DataTable';
import { TextField } from '../parts/fields';
import { FormModal } from '../parts/FormModal';
import { Card, Heading, Note } from '../parts/layout';
import { Loaded, Problem } from '../parts/states';
import { ORGANIZATIONS_PAGE } from '../paths';
import { useCan } from '../permissions';
import type { PurgeReport } from '../types';
import { useOrganization } from './context';
import { UsesTable } from './library-uses';

const MOST_LISTED = 100;

const emailsOf = (accounts: Array<{ email: string }>): string =>
  accounts
    .slice(0, MOST_LISTED)
    .map(({ email }) => email)
    .join(', ') + (accounts.length > MOST_LISTED ? ', …' : '');

function Losses({ report }: { report: PurgeReport }): ReactElement {
  const text = useText();
  const nameOf = useTypeNames();
  const { sharedFiles, filesLeftInStorage: left } = report;
  const rows: Array<[string, number]> = [
    [text('groups.title'), report.groups],
    [text('purge.memberships'), report.members],
    ...Object.entries(report.entries).map(([uid, count]): [string, number] => [nameOf(uid), count]),
    [text('purge.files'), report.files],
    [text('purge.folders'), report.folders],
  ];
  return (
    <>
      <DataTable
        label={text('purge.what')}
        rows={rows}
        keyOf={(_, index) => index}
        columns={[
          { title: text('purge.what'), cell: ([what]) => what },
          { title: text('purge.count'), cell: ([, count]) => count },
        ]}
        empty=""
      />
      {sharedFiles > 0 && <Note>{text('purge.shared', { count: sharedFiles })}</Note>}
      {left.length > 0 && (
        <Note>{text('purge.leftInStorage', { count: left.length, urls: left.join(' ') })}</Note>
      )}
    </>
  );
}

function Purge({ onClose }: { onClose(): void }): ReactElement {
  const text = useText();
  const navigate = useNavigate();
  const { toggleNotification } = useNotification();
  const { organization, path } = useOrganization();
  const inventory = useRead<PurgeReport>(`${path}/purge`);
  const [confirm, setConfirm] = useState('');
  const [accounts, setAccounts] = useState(false);
  const slug = organization.slug ?? '';

  async function purge(): Promise<void> {
    // Not `write`, which would read the deleted organization again.
    await send('POST', urlOf(`${path}/purge`), { confirm, accounts });
    toggleNotification({
      type: 'success',
      message: text('purge.done', { name: organization.name ?? slug }),
    });
    navigate(ORGANIZATIONS_PAGE, { replace: true });
  }

  return (
    <FormModal
      danger
      title={text('purge.title')}
      submitLabel={text('purge.submit')}
      disabled={confirm !== slug || !inventory.data}
      onSubmit={purge}
      onClose={onClose}
    >
      <Note>{text('purge.note')}</Note>
      <TextField
        name="confirm"
        label={text('purge.confirm', { slug })}
        value={confirm}
        onChange={setConfirm}
      />
      <Loaded read={inventory}>
        {(report) => (
          <>
            {report.libraryUses && (
              <>
                <Problem>{text('library.blocksPurge')}</Problem>
                <UsesTable uses={report.libraryUses} />
              </>
            )}
            {report.accounts && report.accounts.length > 0 && (
              <>
                <Checkbox checked={accounts} onCheckedChange={(on) => setAccounts(on === true)}>
                  {text('purge.accounts', { count: report.accounts.length })}
                </Checkbox>
                <Note>{emailsOf(report.accounts)}</Note>
              </>
            )}
            <Losses report={report} />
          </>
        )}
      </Loaded>
    </FormModal>
  );
}

export function PurgeCard({ unfinished }: { unfinished?: boolean }): ReactElement | null {
  const text = useText();
  const { organization, platform } = useOrganization();
  const [asking, setAsking] = useState(false);
  const holdsRole =
    platform || (organization.plainRole === 'owner' && organization.state !== 'maintenance');
  if (!useCan('purge') || !holdsRole) return null;
  return (
    <Card>
      <Heading
        title={text('purge.title')}
        note={text(unfinished ? 'purge.unfinished' : 'purge.note')}
      >
        <Button variant="danger-light" startIcon={<Trash />} onClick={() => setAsking(true)}>
          {text('purge.open')}
        </Button>
      </Heading>
      {asking && <Purge onClose={() => setAsking(false)} />}
    </Card>
  );
}
