import { useNotification, useTable } from '@strapi/strapi/admin';
import type { ReactElement } from 'react';

import { useHolds } from '../screens/permissions';
import { useText } from '../use-text';
import type { EntryOwnership, GroupChoice } from './api';
import { groupLabel } from './labels';
import { MoveForm } from './MoveDialog';

const UPDATE = 'plugin::content-manager.explorer.update';

interface Props {
  model: string;
  documents: Array<{ documentId: string; tenancy?: EntryOwnership }>;
}

function Content({ model, documents, onClose }: Props & { onClose(): void }): ReactElement {
  const text = useText();
  const { toggleNotification } = useNotification();
  const selectRow = useTable('BulkMove', (table) => table.selectRow);
  const [first, ...others] = documents.map(({ tenancy }) => tenancy?.organization ?? null);
  const organization = others.every((other) => other?.documentId === first?.documentId)
    ? first
    : null;

  function moved(group: GroupChoice): void {
    onClose();
    selectRow([]);
    toggleNotification({
      type: 'success',
      message: text('move.done', { group: groupLabel(group) }),
    });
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
  const canUpdate = useHolds()(UPDATE, props.model);
  if (!canUpdate || !props.documents.every(({ tenancy }) => tenancy?.may.includes('move')))
    return null;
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
