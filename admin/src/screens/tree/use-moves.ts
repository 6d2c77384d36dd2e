import { type DragEvent, type HTMLAttributes, useState } from 'react';

import { useText } from '../../use-text';
import { useAttempt, write } from '../api';
import { useOrganization } from '../organization/context';
import { ancestorsOf, type Group } from './tree-model';

/** A new parent, or null for the top of the tree. */
type Target = Group | null;

export interface Moves {
  /** The group that has been picked up. */
  moving: Group | undefined;
  dragging: boolean;
  /** The target that a dragged group is over. */
  over: Target | undefined;
  canMove(group: Group): boolean;
  canDrop(target: Target): boolean;
  pickUp(group: Group): void;
  drop(target: Target): void;
  cancel(): void;
  dragSource(group: Group): HTMLAttributes<HTMLElement>;
  dropTarget(target: Target): HTMLAttributes<HTMLElement>;
}

/** The state of moving a group, shared by drag-and-drop and the keyboard. */
export function useMoves(reveal: (group: Group, under: Target) => void): Moves {
  const text = useText();
  const attempt = useAttempt();
  const { path, tree, manages, owns } = useOrganization();
  const [held, setHeld] = useState<{ documentId: string; dragging: boolean }>();
  const [over, setOver] = useState<Target>();
  const moving = held && tree.groups.get(held.documentId);

  const managesPlace = (parent: Target): boolean => (parent ? manages(parent) : owns);
  const canMove = (group: Group): boolean => managesPlace(group.above ?? null);

  function canDrop(target: Target): boolean {
    if (!moving || !managesPlace(target) || moving.parent === (target?.documentId ?? null))
      return false;
    return !target || ![target, ...ancestorsOf(target)].includes(moving);
  }

  function cancel(): void {
    setHeld(undefined);
    setOver(undefined);
  }

  function drop(target: Target): void {
    if (!moving || !canDrop(target)) return;
    cancel();
    const names = { group: moving.label, parent: target?.label ?? '' };
    void attempt(
      async () => {
        await write('PUT', `${path}/groups/${moving.documentId}`, {
          parent: target?.documentId ?? null,
        });
        reveal(moving, target);
      },
      text(target ? 'groups.moved' : 'groups.movedToTop', names)
    );
  }

  // Stop these events, because the admin panel's drag-and-drop cancels every drag it did not start.
  const own =
    (handle: (event: DragEvent) => void) =>
    (event: DragEvent): void => {
      event.stopPropagation();
      handle(event);
    };

  return {
    moving,
    dragging: held?.dragging ?? false,
    over,
    canMove,
    canDrop,
    drop,
    cancel,
    pickUp: (group) => canMove(group) && setHeld({ documentId: group.documentId, dragging: false }),
    dragSource: (group) => ({
      draggable: canMove(group),
      onDragStart: own(({ dataTransfer }) => {
        dataTransfer.effectAllowed = 'move';
        dataTransfer.setData('application/x-user-group', group.documentId);
        setHeld({ documentId: group.documentId, dragging: true });
      }),
      onDragEnd: cancel,
    }),
    dropTarget(target) {
      const hover = own((event) => {
        if (canDrop(target)) event.preventDefault();
        setOver(canDrop(target) ? target : undefined);
      });
      return { onDragEnter: hover, onDragOver: hover, onDrop: own(() => drop(target)) };
    },
  };
}
