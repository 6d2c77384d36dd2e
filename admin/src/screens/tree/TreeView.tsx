import {
  type KeyboardEvent,
  type ReactElement,
  type RefObject,
  useEffect,
  useId,
  useState,
} from 'react';
import { styled } from 'styled-components';

import { useText } from '../../use-text';
import type { Group } from './tree-model';
import { ROW_HEIGHT, TreeRow } from './TreeRow';
import type { Moves } from './use-moves';

const ROWS_IN_VIEW = 12;
const SPARE_ROWS = 8;

const Viewport = styled.div`
  max-height: ${ROWS_IN_VIEW * ROW_HEIGHT}px;
  overflow: auto;
  border-radius: ${({ theme }) => theme.borderRadius};
`;

interface Props {
  viewport: RefObject<HTMLDivElement>;
  describedBy: string;
  rows: Group[];
  selected: Group | undefined;
  moves: Moves;
  onSelect(group: Group): void;
  onFold(group: Group, folded: boolean): void;
  onRename(group: Group): void;
  onDelete(group: Group): void;
}

/** Renders only the rows in view, so a large tree stays fast. Focus stays on the tree itself. */
export function TreeView(props: Props): ReactElement {
  const { viewport, rows, selected, moves, onSelect, onFold } = props;
  const text = useText();
  const prefix = useId();
  const [firstInView, setFirstInView] = useState(0);
  const at = selected ? rows.indexOf(selected) : -1;
  const isOpen = (index: number): boolean => rows[index + 1]?.above === rows[index];

  useEffect(() => {
    const element = viewport.current;
    if (!element || at < 0) return;
    const lowest = (at + 1) * ROW_HEIGHT - element.clientHeight;
    element.scrollTop = Math.min(at * ROW_HEIGHT, Math.max(element.scrollTop, lowest));
  }, [at, viewport]);

  function onKeyDown(event: KeyboardEvent): void {
    const go = (index: number): void =>
      onSelect(rows[Math.max(0, Math.min(rows.length - 1, index))]);
    const group = rows[at] as Group | undefined;
    const place = (): unknown => group && (moves.moving ? moves.drop(group) : moves.pickUp(group));
    const keys: Record<string, (() => unknown) | undefined> = {
      ArrowDown: () => go(at + 1),
      ArrowUp: () => go(at - 1),
      PageDown: () => go(at + ROWS_IN_VIEW),
      PageUp: () => go(at - ROWS_IN_VIEW),
      Home: () => go(0),
      End: () => go(rows.length - 1),
      ArrowRight: () => group && (isOpen(at) ? go(at + 1) : onFold(group, false)),
      ArrowLeft: () => group && (isOpen(at) ? onFold(group, true) : onSelect(group.above ?? group)),
      ' ': place,
      Enter: () => moves.moving && place(),
      Escape: moves.cancel,
      F2: () => group && props.onRename(group),
      Delete: () => group && props.onDelete(group),
    };
    const handle = keys[event.key];
    if (!handle || event.altKey || event.metaKey || event.ctrlKey) return;
    event.preventDefault();
    handle();
  }

  // Always render the selected row, for screen readers, and the dragged row, or its drag would end.
  const isDrawn = (group: Group, index: number): boolean =>
    (index >= firstInView - SPARE_ROWS && index < firstInView + ROWS_IN_VIEW + SPARE_ROWS) ||
    group === selected ||
    group === moves.moving;
  const target = moves.dragging ? moves.over : selected;

  return (
    <Viewport
      ref={viewport}
      role="tree"
      tabIndex={0}
      aria-label={text('groups.title')}
      aria-describedby={props.describedBy}
      aria-activedescendant={at < 0 ? undefined : prefix + rows[at].documentId}
      onKeyDown={onKeyDown}
      onScroll={({ currentTarget }) =>
        setFirstInView(Math.floor(currentTarget.scrollTop / ROW_HEIGHT))
      }
    >
      <div role="presentation" style={{ position: 'relative', height: rows.length * ROW_HEIGHT }}>
        {rows.map(
          (group, index) =>
            isDrawn(group, index) && (
              <TreeRow
                key={group.documentId}
                id={prefix + group.documentId}
                group={group}
                index={index}
                open={isOpen(index)}
                aria-selected={group === selected}
                data-moving={group === moves.moving}
                data-target={group === target && moves.canDrop(group)}
                onClick={() => onSelect(group)}
                onFold={() => onFold(group, isOpen(index))}
                {...moves.dragSource(group)}
                {...moves.dropTarget(group)}
              />
            )
        )}
      </div>
    </Viewport>
  );
}
