import { Button } from '@strapi/design-system';
import { Plus } from '@strapi/icons';
import { type ReactElement, useState } from 'react';

import { useText } from '../../use-text';
import { useRead } from '../api';
import { useOrganization } from '../organization/context';
import { CopyField } from '../parts/fields';
import { FormModal } from '../parts/FormModal';
import { Heading, Stack } from '../parts/layout';
import { Empty, Loaded } from '../parts/states';
import type { OwnWebhook } from './types';
import { WebhookCard } from './WebhookCard';
import { WebhookForm } from './WebhookForm';

function Secret({ secret, onClose }: { secret: string; onClose(): void }): ReactElement {
  const text = useText();
  return (
    <FormModal
      precious
      title={text('ownWebhooks.secretTitle')}
      submitLabel={text('screens.done')}
      secondary={null}
      onSubmit={onClose}
      onClose={onClose}
    >
      <CopyField
        label={text('ownWebhooks.secret')}
        hint={text('ownWebhooks.secretHint')}
        value={secret}
      />
    </FormModal>
  );
}

export function WebhooksTab(): ReactElement {
  const text = useText();
  const { path, owns } = useOrganization();
  const list = useRead<{ webhooks: OwnWebhook[]; events: string[] }>(`${path}/webhooks`);
  const [form, setForm] = useState<{ webhook?: OwnWebhook }>();
  const [secret, setSecret] = useState<string>();
  return (
    <Stack>
      <Heading title={text('ownWebhooks.title')} note={text('ownWebhooks.note')}>
        {owns && (
          <Button variant="secondary" startIcon={<Plus />} onClick={() => setForm({})}>
            {text('ownWebhooks.add')}
          </Button>
        )}
      </Heading>
      <Loaded read={list}>
        {({ webhooks }) =>
          webhooks.length === 0 ? (
            <Empty text={text('ownWebhooks.none')} />
          ) : (
            webhooks.map((webhook) => (
              <WebhookCard
                key={webhook.documentId}
                webhook={webhook}
                onEdit={() => setForm({ webhook })}
                onSecret={setSecret}
              />
            ))
          )
        }
      </Loaded>
      {form && list.data && (
        <WebhookForm
          webhook={form.webhook}
          offered={list.data.events}
          onSaved={(saved) => {
            setForm(undefined);
            setSecret(saved.secret);
          }}
          onClose={() => setForm(undefined)}
        />
      )}
      {secret && <Secret secret={secret} onClose={() => setSecret(undefined)} />}
    </Stack>
  );
}
