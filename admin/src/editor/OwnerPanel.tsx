import { Button, Flex, LinkButton, Modal, Typography } from '@strapi/design-system';
import { useForm, useNotification } from '@strapi/strapi/admin';
import { type ReactElement, useState } from 'react';
import { Link, useLocation, useMatch } from 'react-router-dom';

import { send } from '../screens/api';
import { ReleaseButton } from '../screens/organization/library-uses';
import { useHolds } from '../screens/permissions';
import { useText } from '../use-text';
import {
  type EditorSession,
  type Entry,
  type EntryOwner,
  type GroupChoice,
  ownerUrl,
  useOwner,
  useSessionQuery,
} from './api';
import { groupLabel } from './labels';
import { useDocumentOptions } from './layouts';
import { MoveDialog } from './MoveDialog';
import { switchOrganization } from './tab-choice';

const Hint = ({ children }: { children: string }): ReactElement => (
  <Typography variant="pi" textColor="neutral600">
    {children}
  </Typography>
);

function Facts({ organization, userGroup }: EntryOwner): ReactElement {
  const text = useText();
  if (!organization) return <Hint>{text('owner.noneHint')}</Hint>;
  const facts = [
    [text('owner.organization'), organization.name],
    [text('owner.group'), userGroup ? groupLabel(userGroup) : text('owner.otherGroup')],
  ];
  return (
    <Flex tag="dl" direction="column" alignItems="stretch" gap={2}>
      {facts.map(([label, value]) => (
        <div key={label}>
          <Typography tag="dt" variant="pi" textColor="neutral600">
            {label}
          </Typography>
          <Typography tag="dd" fontWeight="semiBold" style={{ overflowWrap: 'anywhere' }}>
            {value}
          </Typography>
        </div>
      ))}
    </Flex>
  );
}

interface SavedProps {
  entry: Entry;
  updatedAt: unknown;
  session: EditorSession;
}

function SavedOwner({ entry, updatedAt, session }: SavedProps): ReactElement {
  const text = useText();
  const { toggleNotification } = useNotification();
  const { data: owner, isError, refetch } = useOwner(entry, updatedAt);
  const modified = useForm('OwnerPanel', (form) => form.modified);
  const [open, setOpen] = useState(false);
  const { search } = useLocation();
  const mayCreate = useHolds()('plugin::content-manager.explorer.create', entry.contentType);
  if (!owner) return <Hint>{text(isError ? 'choices.failed' : 'choices.loading')}</Hint>;

  if (owner.borrowed)
    return (
      <>
        <Hint>{text(`owner.${owner.borrowed}Hint`)}</Hint>
        {mayCreate && (
          <LinkButton
            tag={Link}
            to={{ pathname: `../clone/${entry.documentId}`, search }}
            relative="path"
            variant="secondary"
            fullWidth
          >
            {text('owner.duplicate')}
          </LinkButton>
        )}
      </>
    );

  const movable = owner.may.includes('move');
  function moved(group: GroupChoice): void {
    setOpen(false);
    const active = session.organization?.documentId;
    if (active && active !== group.organization.documentId) return switchOrganization(active);
    toggleNotification({
      type: 'success',
      message: text('move.done', { group: groupLabel(group) }),
    });
    refetch();
  }

  return (
    <>
      <Facts {...owner} />
      {!owner.may.includes('update') && <Hint>{text('owner.readOnlyHint')}</Hint>}
      {movable && (
        <Modal.Root open={open} onOpenChange={setOpen}>
          <Modal.Trigger>
            <Button variant="tertiary" fullWidth disabled={modified}>
              {text('move.open')}
            </Button>
          </Modal.Trigger>
          <Modal.Content aria-describedby="tenancy-move-hint">
            <MoveDialog entry={entry} owner={owner} onMoved={moved} />
          </Modal.Content>
        </Modal.Root>
      )}
      {movable && modified && <Hint>{text('move.saveFirst')}</Hint>}
      {owner.uses && (
        <ReleaseButton
          uses={owner.uses}
          onRelease={() => send('DELETE', `${ownerUrl(entry)}/uses`).then(refetch)}
        />
      )}
    </>
  );
}

interface PanelProps {
  model: string;
  documentId?: string;
  document?: { documentId?: string; updatedAt?: unknown };
}

function Ownership({ model, documentId, document }: PanelProps): ReactElement | null {
  const text = useText();
  const { data: session } = useSessionQuery();
  const options = useDocumentOptions(model);
  const source = useMatch('/content-manager/:kind/:uid/clone/:source')?.params.source;
  if (!session) return null;

  // A locale that is not saved yet has no `document`, but the entry already has an owning group.
  const saved = source ? undefined : (document?.documentId ?? documentId);
  const through = options?.attribute?.split('.')[0];
  const content = (): ReactElement | null => {
    if (saved && saved !== 'create') {
      const entry = { contentType: model, documentId: saved };
      return <SavedOwner entry={entry} updatedAt={document?.updatedAt} session={session} />;
    }
    if (through) return null;
    if (source) return <Hint>{text('owner.ofCopy')}</Hint>;
    return session.asksOwner ? <Hint>{text('switcher.asksOwner')}</Hint> : <Facts {...session} />;
  };

  return (
    <Flex direction="column" alignItems="stretch" gap={3} width="100%" data-tenancy-owner>
      {content()}
      {through && <Hint>{text('owner.through', { field: through })}</Hint>}
    </Flex>
  );
}

/** A side panel for the edit view. It returns the description that the Content Manager expects. */
export function OwnerPanel(props: PanelProps): { title: string; content: ReactElement } | null {
  const text = useText();
  const { data: session } = useSessionQuery();
  if (!session?.scopedTypes.includes(props.model)) return null;
  const { model, documentId, document } = props;
  return {
    title: text('owner.title'),
    content: (
      <Ownership
        model={model}
        documentId={documentId}
        document={{ documentId: document?.documentId, updatedAt: document?.updatedAt }}
      />
    ),
  };
}
