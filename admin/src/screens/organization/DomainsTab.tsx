import { Button } from '@strapi/design-system';
import { Plus } from '@strapi/icons';
import { type ReactElement, useState } from 'react';

import { useText } from '../../use-text';
import { useAttempt, useRead, write } from '../api';
import { RemoveButton } from '../parts/Confirm';
import { CopyField, FieldRow, TextField } from '../parts/fields';
import { FormModal } from '../parts/FormModal';
import { Card, Heading, Note, Stack } from '../parts/layout';
import { Empty, Loaded, Problem } from '../parts/states';
import { useSubmission } from '../parts/submission';
import { Tag } from '../parts/Tag';
import type { Domain } from '../types';
import { useOrganization } from './context';

function DomainCard({ domain }: { domain: Domain }): ReactElement {
  const { hostname, verified, primary, verification } = domain;
  const text = useText();
  const attempt = useAttempt();
  const { path, owns, organization } = useOrganization();
  const own = `${path}/domains/${domain.documentId}`;
  const verifying = useSubmission(() => write('POST', `${own}/verify`));
  const status = primary ? 'primary' : verified ? 'verified' : 'unverified';
  return (
    <section aria-label={hostname}>
      <Card>
        <Heading title={hostname} note={verified ? undefined : text('domains.record')}>
          <Tag tone={verified ? 'success' : 'warning'}>{text(`domains.${status}`)}</Tag>
          {owns && !verified && (
            <Button variant="secondary" loading={verifying.busy} onClick={verifying.submit}>
              {text('domains.verify')}
            </Button>
          )}
          {owns && verified && !primary && (
            <Button
              variant="tertiary"
              onClick={() => attempt(() => write('POST', `${own}/primary`), text('screens.saved'))}
            >
              {text('domains.makePrimary')}
            </Button>
          )}
          {owns && (
            <RemoveButton
              title={text('domains.remove', { hostname })}
              consequence={text('domains.removeNote')}
              onConfirm={() => write('DELETE', own)}
            />
          )}
        </Heading>
        {verifying.error && <Problem>{verifying.error}</Problem>}
        {!verified && (
          <FieldRow>
            <CopyField label={text('domains.recordName')} value={verification.name} />
            <CopyField label={text('domains.recordValue')} value={verification.value} />
          </FieldRow>
        )}
        {organization.domainTarget ? (
          <CopyField
            label={text('domains.target')}
            hint={text('domains.targetHint', { hostname })}
            value={organization.domainTarget}
          />
        ) : (
          <Note>{text('domains.noTarget')}</Note>
        )}
      </Card>
    </section>
  );
}

function AddDomain({ onClose }: { onClose(): void }): ReactElement {
  const text = useText();
  const { path } = useOrganization();
  const [hostname, setHostname] = useState('');
  return (
    <FormModal
      title={text('domains.add')}
      submitLabel={text('screens.save')}
      onSubmit={() => write('POST', `${path}/domains`, { hostname }).then(onClose)}
      onClose={onClose}
    >
      <TextField
        required
        name="hostname"
        label={text('domains.hostname')}
        hint={text('domains.hostnameHint')}
        value={hostname}
        onChange={setHostname}
      />
    </FormModal>
  );
}

export function DomainsTab(): ReactElement {
  const text = useText();
  const { path, owns } = useOrganization();
  const list = useRead<Domain[]>(`${path}/domains`);
  const [adding, setAdding] = useState(false);
  return (
    <Stack>
      <Heading title={text('domains.title')} note={text('domains.note')}>
        {owns && (
          <Button variant="secondary" startIcon={<Plus />} onClick={() => setAdding(true)}>
            {text('domains.add')}
          </Button>
        )}
      </Heading>
      <Loaded read={list}>
        {(domains) =>
          domains.length === 0 ? (
            <Empty text={text('domains.none')} />
          ) : (
            domains.map((domain) => <DomainCard key={domain.documentId} domain={domain} />)
          )
        }
      </Loaded>
      {adding && <AddDomain onClose={() => setAdding(false)} />}
    </Stack>
  );
}
