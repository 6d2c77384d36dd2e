import { Button, Checkbox, Grid, LinkButton } from '@strapi/design-system';
import { Page } from '@strapi/strapi/admin';
import { type ReactElement, useState } from 'react';
import { Link as RouterLink } from 'react-router-dom';

import { useText } from '../../use-text';
import { useAttempt, useRead, write } from '../api';
import { Card, Heading, Screen, Stack } from '../parts/layout';
import { Empty, Loaded } from '../parts/states';
import { PERMISSIONS } from '../permissions';
import type { WebhookEvents } from '../types';
import { StaffOnly } from './StaffOnly';

interface Props {
  webhook: WebhookEvents['webhooks'][number];
  events: string[];
}

function WebhookCard({ webhook, events }: Props): ReactElement {
  const text = useText();
  const attempt = useAttempt();
  const [edited, setEdited] = useState<string[]>();
  const ticked = edited ?? webhook.events;
  const save = (): Promise<void> =>
    write('PUT', `webhooks/${webhook.id}`, { events: ticked }).then(() => setEdited(undefined));
  return (
    <section aria-label={webhook.name}>
      <Card>
        <Heading title={webhook.name} note={webhook.url}>
          <Button disabled={!edited} onClick={() => attempt(save, text('screens.saved'))}>
            {text('screens.save')}
          </Button>
        </Heading>
        <Grid.Root gap={3}>
          {events.map((event) => (
            <Grid.Item key={event} xs={12} s={6} m={4}>
              <Checkbox
                checked={ticked.includes(event)}
                onCheckedChange={(on) =>
                  setEdited(on ? [...ticked, event] : ticked.filter((other) => other !== event))
                }
              >
                {event}
              </Checkbox>
            </Grid.Item>
          ))}
        </Grid.Root>
      </Card>
    </section>
  );
}

function Webhooks(): ReactElement {
  const text = useText();
  const create = (
    <LinkButton tag={RouterLink} to="/settings/webhooks" variant="secondary">
      {text('webhooks.open')}
    </LinkButton>
  );
  return (
    <Loaded read={useRead<WebhookEvents>('webhooks')}>
      {({ events, webhooks }) => (
        <Stack>
          {webhooks.length === 0 && <Empty text={text('webhooks.none')} action={create} />}
          {webhooks.map((webhook) => (
            <WebhookCard key={webhook.id} webhook={webhook} events={events} />
          ))}
        </Stack>
      )}
    </Loaded>
  );
}

export default function WebhooksPage(): ReactElement {
  const text = useText();
  return (
    <Page.Protect permissions={PERMISSIONS.webhooks}>
      <Screen title={text('webhooks.title')} subtitle={text('webhooks.subtitle')}>
        <StaffOnly>
          <Webhooks />
        </StaffOnly>
      </Screen>
    </Page.Protect>
  );
}
