import { useNotification, useTable } from '@strapi/strapi/admin';
import type { ReactElement } from 'react';

import { atLeast } from '../screens/roles';
import { useText } from '../use-text';
import { type EntryOwner, type GroupChoice, useSessionQuery } from './api';
import { useDocumentOptions } from './layouts';
import { MoveForm } from './MoveDialog';

interface Props {
  model: string;
  documents: Array<{ documentId: string; tenancy?: EntryOwner }>;
}

function Content({ model, documents, onClose }: Props & { onClose(): void }): ReactElement {
  const text = useText();
  const { toggleNotification } = useNotification();
  const selectRow = useTable('BulkMove', (table) => table.selectRow);
  const [first, ...others] = documents.map(({ tenancy }) => tenancy?.organization ?? null);
  const organization = others.every((other) => other?.documentId === first?.documentId)
    ? first
    : null;

  function moved({ name }: GroupChoice): void {
    onClose();
    selectRow([]);
    toggleNotification({ type: 'success', message: text('move.done', { group: name ?? '' }) });
  }
  return (
    <MoveForm
      entry={{ contentType: model, documentId: documents.map(({ documentId }) => documentId) }}
      owner={{ organization, userGroup: null }}
      onMoved={moved}
    />
  );
}

/** A bulk action for the list view. It returns the description that the Content Manager expects. */
export function BulkMove(props: Props): object | null {
  const text = useText();
  const { data: session } = useSessionQuery();
  const options = useDocumentOptions(props.model);
  const role = session?.organization?.role;
  const mayMove = session?.platform || (role && atLeast(role, 'member'));
  if (!options || options.attribute || !mayMove) return null;
  return {
    variant: 'tertiary',
    label: text('move.confirm'),
    dialog: {
      type: 'modal',
      title: text('bulk.title', { count: props.documents.length }),
      content: ({ onClose }: { onClose(): void }) => <Content {...props} onClose={onClose} />,
    },
  };
}
