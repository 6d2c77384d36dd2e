import { getFetchClient } from '@strapi/strapi/admin';
import { useEffect } from 'react';
import { useIntl } from 'react-intl';

import { type Allowed, fileUrl, folderUrl, type WriteAction } from './api';
import { type Item, itemAround, propsAround } from './media-items';

// The media library and the picture dialog have no slot for plugins, and ask for no permission on
// a single file or folder. So their controls are found in the page by their labels.

/** The ids of Strapi's labels, by what the control does. */
const LABELS: Partial<Record<WriteAction, string[]>> = {
  create: [
    'upload.header.actions.add-assets',
    'upload.modal.upload-list.sub-header.add-folder',
    'upload.modal.upload-list.sub-header.button',
  ],
  update: [
    'global.finish',
    'global.save',
    'upload.control-card.crop',
    'upload.control-card.replace-media',
    'upload.control-card.set-focal-point',
    'upload.asset-details.crop.trigger',
    'upload.asset-details.replace.trigger',
    'upload.asset-details.save',
    'upload.list.assets.actions.replace',
    'upload.list.assets.actions.move',
    'upload.list.folder.actions.move',
    'upload.list.folder.actions.rename',
    'upload.modal.folder.edit.submit',
  ],
  delete: [
    'global.delete',
    'upload.asset-details.delete.trigger',
    'upload.list.assets.actions.delete',
    'upload.list.folder.actions.delete',
    'upload.modal.folder.create.delete',
  ],
};

/** The labels that are missing from Strapi's translations. */
const DEFAULT_LABELS: Record<string, string> = {
  'upload.modal.upload-list.sub-header.add-folder': 'Add folder',
};

const FIELDS = 'form input, form textarea, form [role=combobox]';
const CONTROLS = `button, [role=menuitem], ${FIELDS}`;

const answers = new WeakMap<Item, Promise<Allowed | undefined>>();

/** An entry's file comes without the server's answer. Another group's file is not found. */
function allowedFor(item: Item | undefined): Promise<Allowed | undefined> | Allowed | undefined {
  if (item?.tenancy || !item?.id || !item.mime || item.isLocal) return item?.tenancy;
  const answer =
    answers.get(item) ??
    getFetchClient()
      .get<{ data: Allowed }>(fileUrl(String(item.id)))
      .then(
        ({ data }) => data.data,
        ({ status }) => (status === 404 ? { may: [] } : undefined)
      );
  answers.set(item, answer);
  return answer;
}

/** What is allowed in the folder that the picture dialog has open. */
async function allowedInFolder(control: Element): Promise<Allowed | undefined> {
  const id = propsAround(control).find(({ onAddFolder }) => onAddFolder)?.folderId;
  if (!id) return undefined;
  const answer = await getFetchClient()
    .get<{ data: Item }>(folderUrl(String(id)))
    .catch(() => undefined);
  return answer?.data.data.tenancy;
}

async function restrict(control: HTMLElement, writes: Map<unknown, WriteAction>): Promise<void> {
  const isField = control.matches(FIELDS);
  // In the media library, a file is selected only to be moved or deleted.
  const selects =
    control.role === 'checkbox' && window.location.pathname.includes('/plugins/upload');
  const write = isField || selects ? 'update' : writes.get(control.textContent);
  if (!write) return;
  const allowed = write === 'create' ? allowedInFolder(control) : allowedFor(itemAround(control));
  if ((await allowed)?.may.includes(write) !== false) return;
  if (isField) control.setAttribute(control.role === 'combobox' ? 'inert' : 'disabled', '');
  else control.style.display = 'none';
}

/** Takes away the controls that the server would refuse for their file or folder. */
export function useAllowedMediaControls(isActive: boolean): void {
  const { messages } = useIntl();
  useEffect(() => {
    if (!isActive) return undefined;
    const writes = new Map(
      Object.entries(LABELS).flatMap(([write, ids]) =>
        ids.map((id): [unknown, WriteAction] => [
          messages[id] ?? DEFAULT_LABELS[id],
          write as WriteAction,
        ])
      )
    );
    const observer = new MutationObserver((changes) => {
      for (const added of changes.flatMap(({ addedNodes }) => [...addedNodes])) {
        if (!(added instanceof HTMLElement)) continue;
        for (const control of [added, ...added.querySelectorAll<HTMLElement>(CONTROLS)])
          if (control.matches(CONTROLS)) void restrict(control, writes);
      }
    });
    observer.observe(document.body, { childList: true, subtree: true });
    return () => observer.disconnect();
  }, [isActive, messages]);
}
