import { useHolds } from '../screens/permissions';
import { type EntryOwnership, useIsScoped, useOwner, type WriteAction } from './api';
import { useKeptInput } from './refused-input';

interface Row {
  documentId?: string;
  updatedAt?: unknown;
  tenancy?: EntryOwnership;
}

interface Description {
  /** The bulk action for publishing has this in place of a `type`. */
  actionType?: string;
  variant?: string;
  position?: string | string[];
}

interface DocumentProps {
  model: string;
  documentId?: string;
  document?: Row;
}

type Action<Props> = ((props: Props) => Description | null) & { type?: string };
export type DocumentAction = Action<DocumentProps>;
export type BulkAction = Action<{ documents: Row[] }>;

/** What each of the Content Manager's actions does, by its `type`. */
const WRITES: Record<string, WriteAction | undefined> = {
  update: 'update',
  discard: 'update',
  publish: 'publish',
  unpublish: 'publish',
  delete: 'delete',
};

/** Strapi shows these links to everyone, although their pages need a permission. */
const PAGES: Record<string, RegExp | undefined> = {
  'edit-the-model': /^plugin::content-type-builder\.read$/,
  'configure-the-view': /^plugin::content-manager\..*\.configure-view$/,
};

/** The actions for locales have no `type`. Those beside Save publish, and the red one deletes. */
function writeOf({ position, variant }: Description): WriteAction | undefined {
  if ([position].flat().includes('panel')) return 'publish';
  return variant === 'danger' ? 'delete' : undefined;
}

function isAllowed(type: string, description: Description, owner: EntryOwnership): boolean {
  if (type === 'history') return !owner.borrowed;
  // A copy stays in the original's group, unless the original is only shared with the caller.
  if (type === 'clone') return Boolean(owner.borrowed) || owner.may.includes('create');
  const write = type ? WRITES[type] : writeOf(description);
  return !write || owner.may.includes(write);
}

/** A list's rows come with the server's answer. For a form, it is asked for. */
function useOwnership({ model, documentId, document }: DocumentProps): EntryOwnership | undefined {
  const saved = document?.documentId ?? documentId ?? '';
  const isNew = ['', 'create'].includes(saved) || window.location.pathname.includes('/clone/');
  const skip = !useIsScoped(model) || isNew || Boolean(document?.tenancy);
  const { data } = useOwner({ contentType: model, documentId: saved }, document?.updatedAt, skip);
  return skip ? document?.tenancy : data;
}

/** Leaves out the actions that the server would refuse for this entry. */
export const onlyAllowedActions = (actions: DocumentAction[]): DocumentAction[] =>
  actions.map((Action) => {
    const type = Action.type ?? '';
    function IfAllowed(props: DocumentProps): Description | null {
      const description = Action(props);
      const owner = useOwnership(props);
      useKeptInput(type === 'update');
      const holds = useHolds();
      const page = PAGES[type];
      if (page && !holds(page)) return null;
      return description && owner && !isAllowed(type, description, owner) ? null : description;
    }
    // Strapi tells its row actions apart by their names.
    return Object.defineProperty(Object.assign(IfAllowed, Action), 'name', { value: Action.name });
  });

const allMay = (documents: Row[], write: WriteAction): boolean =>
  documents.every(({ tenancy }) => tenancy?.may.includes(write) ?? true);

/** Leaves out the actions that the server would refuse for any of the selected entries. */
export const onlyAllowedBulkActions = (actions: BulkAction[]): BulkAction[] =>
  actions.map((Action) => {
    function IfAllowed(props: { documents: Row[] }): Description | null {
      const description = Action(props);
      const write = WRITES[Action.type ?? description?.actionType ?? ''];
      return write && !allMay(props.documents, write) ? null : description;
    }
    return Object.assign(IfAllowed, Action);
  });
