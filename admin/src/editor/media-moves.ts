import { adminApi } from '@strapi/strapi/admin';
import { useEffect } from 'react';

import { type Item, itemAround, propsAround } from './media-items';

// Keeps what is read-only out of the media library's selection, and out of a move's destinations.

const isReadOnly = (item: Item | undefined): boolean =>
  item?.tenancy?.may.includes('update') === false;

/**
 * A read-only item's checkbox is hidden, but "Select all", the keyboard and a click with Shift or
 * Ctrl still select it. This takes it out of the selection again.
 */
export function useWritableSelection(isActive: boolean): void {
  useEffect(() => {
    if (!isActive) return undefined;
    const observer = new MutationObserver(() => {
      const checked = document.querySelectorAll<HTMLElement>('[role=checkbox][aria-checked=true]');
      // The last comes first, because the older library removes an item by its former index.
      for (const box of [...checked].reverse()) if (isReadOnly(itemAround(box))) box.click();
    });
    observer.observe(document.body, { subtree: true, attributeFilter: ['aria-checked'] });
    return () => observer.disconnect();
  }, [isActive]);
}

/** The part of Strapi's API for the panel that the media library adds. */
const library = adminApi.util as unknown as {
  updateQueryData(name: string, arg: undefined, change: (top: Item[]) => Item[]): { type: string };
};

const { useTenancyLimitFoldersMutation } = adminApi
  .enhanceEndpoints({ addTagTypes: ['Folder'] })
  .injectEndpoints({
    endpoints: (build) => ({
      tenancyLimitFolders: build.mutation<null, boolean>({
        queryFn(isLimited, { dispatch }) {
          if (isLimited)
            dispatch(
              library.updateQueryData('getFolderStructure', undefined, (top) =>
                top.some(isReadOnly) ? top.filter((folder) => !isReadOnly(folder)) : top
              )
            );
          return { data: null };
        },
        invalidatesTags: (_result, _error, isLimited) =>
          isLimited ? [] : [{ type: 'Folder', id: 'STRUCTURE' }],
      }),
    }),
  });

const isMoveDialog = (dialog: Element): boolean =>
  propsAround(dialog).some(({ items }) => ['file', 'folder'].includes(items?.[0]?.kind ?? ''));

/**
 * The dialog for moving offers the cached tree of folders, which the sidebar shows too. So the
 * read-only folders leave that tree only while the dialog is open.
 */
export function useWritableDestinations(isActive: boolean): void {
  const [limit] = useTenancyLimitFoldersMutation();
  useEffect(() => {
    if (!isActive) return undefined;
    let wasOpen = false;
    const observer = new MutationObserver(() => {
      const isOpen = [...document.querySelectorAll('[role=dialog]')].some(isMoveDialog);
      if (isOpen || wasOpen) void limit(isOpen);
      wasOpen = isOpen;
    });
    observer.observe(document.body, { subtree: true, childList: true });
    return () => observer.disconnect();
  }, [isActive, limit]);
}
