import { Checkbox, Field, TextInput, Typography } from '@strapi/design-system';
import { type ReactElement, useState } from 'react';

import { useText } from '../../use-text';
import { write } from '../api';
import { useOrganization } from '../organization/context';
import { FieldRow, Labelled, NameField } from '../parts/fields';
import { FormModal } from '../parts/FormModal';
import type { OwnWebhook, OwnWebhookWithSecret } from './types';

/** What a deploy hook needs. */
const USUAL_EVENTS = ['entry.publish', 'entry.unpublish', 'entry.delete'];

interface Props {
  /** Without one, the form adds a webhook. */
  webhook?: OwnWebhook;
  offered: string[];
  onSaved(saved: Partial<OwnWebhookWithSecret>): void;
  onClose(): void;
}

export function WebhookForm({ webhook, offered, onSaved, onClose }: Props): ReactElement {
  const text = useText();
  const list = `${useOrganization().path}/webhooks`;
  const [name, setName] = useState(webhook?.name ?? '');
  const [url, setUrl] = useState(webhook?.url ?? '');
  const [chosen, setChosen] = useState(webhook?.events ?? USUAL_EVENTS);
  const events = offered.filter((event) => chosen.includes(event));
  const save = (): Promise<OwnWebhook> =>
    webhook
      ? write('PUT', `${list}/${webhook.documentId}`, { name, url, events })
      : write('POST', list, { name, url, events });

  return (
    <FormModal
      title={text(webhook ? 'ownWebhooks.editTitle' : 'ownWebhooks.add')}
      submitLabel={text('screens.save')}
      disabled={events.length === 0}
      onSubmit={() => save().then(onSaved)}
      onClose={onClose}
    >
      <NameField value={name} onChange={setName} />
      <Labelled
        required
        name="url"
        label={text('ownWebhooks.url')}
        hint={text('ownWebhooks.urlHint')}
      >
        <TextInput
          type="url"
          required
          autoComplete="off"
          value={url}
          onChange={(event) => setUrl(event.target.value)}
        />
      </Labelled>
      <Field.Root role="group" aria-label={text('ownWebhooks.events')} gap={2}>
        <Typography variant="pi" fontWeight="bold">
          {text('ownWebhooks.events')}
        </Typography>
        <FieldRow style={{ gridTemplateColumns: 'repeat(auto-fit, minmax(24rem, 1fr))', gap: 8 }}>
          {offered.map((event) => (
            <Checkbox
              key={event}
              checked={chosen.includes(event)}
              onCheckedChange={(on) =>
                setChosen(on ? [...chosen, event] : chosen.filter((other) => other !== event))
              }
            >
              {event}
            </Checkbox>
          ))}
        </FieldRow>
      </Field.Root>
    </FormModal>
  );
}
