import { outsideSteps } from '../app/context';
import { internals } from '../app/host';
import { join } from '../database/work';
import { patch } from './patch';
import { part } from './places';

interface ContentEvent {
  uid: string;
  documentId: string;
}

const ENTRY_EVENT = /^entry\./;
const MEDIA_EVENT = /^media\./;

/** Lets `describe` add to the payload of entry and media events, and so to their webhooks. */
export function hookContentEvents(
  fileUid: string,
  describe: (event: ContentEvent) => Promise<object> | undefined
): void {
  patch(part('eventHub'), 'emit', (original, name, payload, ...rest) => {
    // Listeners are the app's code, like its lifecycle hooks.
    const emit = (...args: unknown[]): unknown => outsideSteps(() => original(...args));
    const uid = ENTRY_EVENT.test(name) ? payload?.uid : MEDIA_EVENT.test(name) && fileUid;
    const documentId = uid && (payload?.entry ?? payload?.media)?.documentId;
    const added = documentId && describe({ uid, documentId });
    if (!added) return emit(name, payload, ...rest);
    return added.then((fields: object) => emit(name, { ...payload, ...fields }, ...rest));
  });
}

/** Surrounds each deletion of a document. */
export function hookDeletions(
  around: (document: ContentEvent, proceed: () => Promise<unknown>) => Promise<unknown>
): void {
  internals().documents.use(({ uid, action, params }: any, proceed: () => Promise<unknown>) =>
    action === 'delete'
      ? join(() => around({ uid, documentId: params?.documentId }, proceed))
      : proceed()
  );
}
