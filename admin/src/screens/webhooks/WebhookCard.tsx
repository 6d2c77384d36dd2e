import { Button, Flex, IconButton, Typography } from '@strapi/design-system';
import { Key, Pencil } from '@strapi/icons';
import { type ReactElement, useState } from 'react';

import { useText } from '../../use-text';
import { useAttempt, write } from '../api';
import { useOrganization } from '../organization/context';
import { RemoveButton } from '../parts/Confirm';
import { Card, Heading, Note } from '../parts/layout';
import { Warning } from '../parts/states';
import { Deliveries } from './Deliveries';
import type { OwnWebhook, OwnWebhookWithSecret } from './types';

interface Props {
  webhook: OwnWebhook;
  onEdit(): void;
  onSecret(secret: string): void;
}

export function WebhookCard({ webhook, onEdit, onSecret }: Props): ReactElement {
  const { name, url, events, enabled } = webhook;
  const text = useText();
  const attempt = useAttempt();
  const { path, owns } = useOrganization();
  const own = `${path}/webhooks/${webhook.documentId}`;
  const [isOpen, setOpen] = useState(false);

  async function sendTest(): Promise<void> {
    await write('POST', `${own}/test`);
    setOpen(true);
  }
  const rotate = async (): Promise<void> =>
    onSecret((await write<OwnWebhookWithSecret>('POST', `${own}/secret`)).secret);
  const toggle = (): Promise<unknown> => write('PUT', own, { enabled: !enabled });

  return (
    <section aria-label={name}>
      <Card>
        <Heading title={name}>
          {owns && (
            <>
              <Button variant="secondary" onClick={() => attempt(sendTest)}>
                {text('ownWebhooks.test')}
              </Button>
              <Button variant="tertiary" onClick={() => attempt(toggle, text('screens.saved'))}>
                {text(enabled ? 'ownWebhooks.turnOff' : 'ownWebhooks.turnOn')}
              </Button>
              <IconButton
                variant="ghost"
                label={text('ownWebhooks.edit', { name })}
                onClick={onEdit}
              >
                <Pencil />
              </IconButton>
              <RemoveButton
                icon={<Key />}
                title={text('ownWebhooks.rotate', { name })}
                consequence={text('ownWebhooks.rotateNote')}
                onConfirm={rotate}
              />
              <RemoveButton
                title={text('ownWebhooks.remove', { name })}
                consequence={text('ownWebhooks.removeNote')}
                onConfirm={() => write('DELETE', own)}
              />
            </>
          )}
        </Heading>
        {!enabled && <Warning>{text('ownWebhooks.off')}</Warning>}
        <div style={{ overflowWrap: 'anywhere' }}>
          <Typography tag="p">{url}</Typography>
          <Note>{events.join(', ')}</Note>
        </div>
        <Flex>
          <Button variant="tertiary" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
            {text('ownWebhooks.deliveries')}
          </Button>
        </Flex>
        {isOpen && <Deliveries path={own} />}
      </Card>
    </section>
  );
}
