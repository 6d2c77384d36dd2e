import type { Allowed } from './api';

// Finds a control's file or folder in the props of the React components around it.

export interface Item {
  id?: number;
  mime?: string;
  isLocal?: boolean;
  tenancy?: Allowed;
}

interface Props {
  asset?: Item;
  folder?: Item;
  folderId?: number | null;
  onAddFolder?: unknown;
  onDeleteAsset?: unknown;
  /** The table of the older media library. */
  rows?: Item[];
  /** What the dialog for moving is about to move. */
  items?: Array<{ kind?: string }>;
}

interface Fiber {
  return: Fiber | null;
  memoizedProps: Props | null;
}

/** The props of the components around a control, from the inside out. */
export function propsAround(control: Element): Props[] {
  const [, start] = Object.entries(control).find(([key]) => key.startsWith('__reactFiber')) ?? [];
  const all: Props[] = [];
  for (let fiber: Fiber | null = start; fiber; fiber = fiber.return)
    all.push(fiber.memoizedProps ?? {});
  return all;
}

export function itemAround(control: Element): Item | undefined {
  for (const { asset, folder, rows, onDeleteAsset } of propsAround(control)) {
    // The "Delete" of a media field only takes the file out of the field.
    if (onDeleteAsset) return undefined;
    if (asset ?? folder) return asset ?? folder;
    const row = control.closest<HTMLTableRowElement>('tbody tr');
    if (row && Array.isArray(rows)) return rows[row.sectionRowIndex];
  }
  return undefined;
}
