import { IconButton } from '@strapi/design-system';
import { Drag, Pencil, Plus, Trash } from '@strapi/icons';
import { type ReactElement, useId, useMemo, useRef, useState } from 'react';
import { flushSync } from 'react-dom';

import { useText } from '../../use-text';
import { send, urlOf } from '../api';
import { useOrganization } from '../organization/context';
import { Confirm } from '../parts/Confirm';
import { Card, Heading, Note } from '../parts/layout';
import { SearchBox } from '../parts/listing';
import { announceWrite } from '../writes';
import { NewGroup, RenameGroup } from './group-dialogs';
import { MoveBar } from './MoveBar';
import { ancestorsOf, type Group, visibleRows } from './tree-model';
import { TreeView } from './TreeView';
import { useMoves } from './use-moves';

type Dialog = { kind: 'create' } | { kind: 'rename' | 'delete'; group: Group };

interface Props {
  selected: Group | undefined;
  onSelect(documentId: string | undefined): void;
}

export function TreePanel({ selected, onSelect }: Props): ReactElement {
  const text = useText();
  const { path, tree, manages, owns } = useOrganization();
  const hint = useId();
  const viewport = useRef<HTMLDivElement>(null);
  const [search, setSearch] = useState('');
  const [folded, setFolded] = useState<ReadonlySet<string>>(new Set());
  const [dialog, setDialog] = useState<Dialog>();
  const rows = useMemo(() => visibleRows(tree, folded, search), [tree, folded, search]);
  const close = (): void => setDialog(undefined);
  const focusTree = (): void => viewport.current?.focus();

  function fold(groups: Group[], closed: boolean): void {
    const next = new Set(folded);
    for (const { documentId } of groups) next[closed ? 'add' : 'delete'](documentId);
    setFolded(next);
  }

  function reveal(documentId: string, parent: Group | null): void {
    if (parent) fold([parent, ...ancestorsOf(parent)], false);
    setSearch('');
    onSelect(documentId);
  }

  const moves = useMoves((group, parent) => reveal(group.documentId, parent));
  const ask = (kind: 'rename' | 'delete') => (group: Group) =>
    manages(group) && setDialog({ kind, group });

  async function remove({ documentId, above }: Group): Promise<void> {
    await send('DELETE', urlOf(`${path}/groups/${documentId}`));
    // Select another group first, so that the deleted group's members are not requested again.
    flushSync(() =>
      onSelect((above ?? tree.roots.find((root) => root.documentId !== documentId))?.documentId)
    );
    announceWrite();
  }

  const managed = selected && manages(selected) ? selected : undefined;
  const names = { group: managed?.label ?? '' };
  return (
    <Card>
      <Heading title={text('groups.title')}>
        {(managed || owns) && (
          <IconButton label={text('groups.create')} onClick={() => setDialog({ kind: 'create' })}>
            <Plus />
          </IconButton>
        )}
        {managed && (
          <>
            <IconButton label={text('groups.rename', names)} onClick={() => ask('rename')(managed)}>
              <Pencil />
            </IconButton>
            <IconButton
              label={text('groups.move', names)}
              disabled={!moves.canMove(managed)}
              onClick={() => {
                moves.pickUp(managed);
                focusTree();
              }}
            >
              <Drag />
            </IconButton>
            <IconButton label={text('groups.delete', names)} onClick={() => ask('delete')(managed)}>
              <Trash />
            </IconButton>
          </>
        )}
      </Heading>
      <SearchBox label={text('groups.search')} search={search} setSearch={setSearch} />
      {rows.length === 0 ? (
        <Note>{text(search ? 'screens.noMatch' : 'groups.none')}</Note>
      ) : (
        <TreeView
          viewport={viewport}
          describedBy={hint}
          rows={rows}
          selected={selected}
          moves={moves}
          onSelect={(group) => onSelect(group.documentId)}
          onFold={(group, closed) => fold([group], closed)}
          onRename={ask('rename')}
          onDelete={ask('delete')}
        />
      )}
      {[...tree.groups.values()].some(manages) && (
        <MoveBar id={hint} moves={moves} selected={selected} onDone={focusTree} />
      )}
      {dialog?.kind === 'create' && (
        <NewGroup parent={selected} onCreated={reveal} onClose={close} />
      )}
      {dialog?.kind === 'rename' && <RenameGroup group={dialog.group} onClose={close} />}
      {dialog?.kind === 'delete' && (
        <Confirm
          title={text('groups.delete', { group: dialog.group.label })}
          consequence={text('groups.deleteNote')}
          onConfirm={() => remove(dialog.group)}
          onClose={close}
        />
      )}
    </Card>
  );
}
