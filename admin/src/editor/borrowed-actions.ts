import { type EntryOwner, useOwner } from './api';
import { useDocumentOptions } from './layouts';

interface ActionProps {
  model: string;
  document?: { documentId?: string; updatedAt?: unknown; tenancy?: EntryOwner };
}

export type DocumentAction = ((props: ActionProps) => unknown) & { type?: string };

const WRITES = ['update', 'publish', 'unpublish', 'discard', 'delete', 'history'];

/**
 * Whether this is a library entry or an inherited one. A list's rows include that information, but
 * the edit view's document does not.
 */
function useIsBorrowed({ model, document }: ActionProps): boolean {
  const { library, inherit } = useDocumentOptions(model) ?? {};
  const { documentId = '', updatedAt, tenancy } = document ?? {};
  const isCloning = window.location.pathname.includes('/clone/');
  const skip = !(library || inherit) || !documentId || !!tenancy || isCloning;
  const { data } = useOwner({ contentType: model, documentId }, updatedAt, skip);
  return Boolean((skip ? tenancy : data)?.borrowed);
}

/**
 * Hides the write actions on library entries and on entries inherited from a parent group, because
 * the server would refuse them.
 */
export const withoutBorrowedWrites = (actions: DocumentAction[]): DocumentAction[] =>
  actions.map((Action) => {
    if (!WRITES.includes(Action.type ?? '')) return Action;
    function Unless(props: ActionProps): unknown {
      const description = Action(props);
      return useIsBorrowed(props) ? null : description;
    }
    return Object.assign(Unless, Action);
  });
