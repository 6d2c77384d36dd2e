import { Button, Flex, Modal, Typography } from '@strapi/design-system';
import { type ReactElement, useState } from 'react';

import { useText } from '../use-text';
import { type Entry, type EntryOwner, FILE, type GroupChoice, useMove } from './api';
import { Choice, ChoiceList } from './ChoiceList';

interface MoveDialogProps {
  entry: Entry;
  owner: EntryOwner & { name?: string | null };
  onMoved(destination: GroupChoice): void;
}

export function MoveDialog({ entry, owner, onMoved }: MoveDialogProps): ReactElement {
  const text = useText();
  const [destination, setDestination] = useState<GroupChoice>();
  const { move, isMoving, error } = useMove();
  const kind = entry.contentType === FILE ? 'files' : 'move';
  const leaves =
    destination && destination.organization.documentId !== owner.organization?.documentId;

  async function confirm(chosen: GroupChoice): Promise<void> {
    if (await move(entry, chosen.documentId)) onMoved(chosen);
  }

  return (
    <>
      <Modal.Header closeLabel={text('move.close')}>
        <Modal.Title>{text(`${kind}.title`, { name: owner.name ?? '' })}</Modal.Title>
      </Modal.Header>
      <Modal.Body>
        <Flex direction="column" alignItems="stretch" gap={4}>
          <Typography id="tenancy-move-hint">{text(`${kind}.hint`)}</Typography>
          <ChoiceList list="destinations" searchLabel={text('switcher.searchGroups')}>
            {(group) => (
              <Choice
                key={group.documentId}
                label={group.name ?? group.documentId}
                detail={[...new Set([group.organization.name, group.parent])]
                  .filter(Boolean)
                  .join(' › ')}
                current={group.documentId === (destination ?? owner.userGroup)?.documentId}
                onChoose={() => setDestination(group)}
              />
            )}
          </ChoiceList>
          {leaves && (
            <Typography fontWeight="bold">
              {text(`${kind}.leaves`, { organization: destination.organization.name ?? '' })}
            </Typography>
          )}
          {error && (
            <Typography role="alert" textColor="danger600">
              {error}
            </Typography>
          )}
        </Flex>
      </Modal.Body>
      <Modal.Footer>
        <Modal.Close>
          <Button variant="tertiary">{text('move.cancel')}</Button>
        </Modal.Close>
        <Button
          loading={isMoving}
          disabled={!destination || destination.documentId === owner.userGroup?.documentId}
          onClick={() => destination && confirm(destination)}
        >
          {destination ? text('move.to', { group: destination.name ?? '' }) : text('move.confirm')}
        </Button>
      </Modal.Footer>
    </>
  );
}
