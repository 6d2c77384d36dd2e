import type { ReactElement } from 'react';
import { Outlet, useMatch, useSearchParams } from 'react-router-dom';

import { FILE, useFolder, useIsScoped } from './api';
import { useAllowedMediaControls } from './media-controls';
import { useWritableDestinations, useWritableSelection } from './media-moves';
import { ReadOnly } from './ReadOnly';

/** Keeps every page from offering changes to files and folders that the server would refuse. */
export function MediaGate(): ReactElement {
  const isScoped = useIsScoped(FILE);
  const inLibrary = useMatch('/plugins/upload/*') !== null && isScoped;
  const [params] = useSearchParams();
  const folder = useFolder(inLibrary ? params.get('folder') : null);
  useAllowedMediaControls(isScoped);
  useWritableSelection(inLibrary);
  useWritableDestinations(inLibrary);
  return (
    <ReadOnly subject={null} when={folder?.may.includes('create') === false}>
      <Outlet />
    </ReadOnly>
  );
}
