import { isRecord } from '../../common/collections';
import { join } from '../database/work';
import { outsideSteps } from '../host/context';
import { internals } from '../host/host';
import { patch } from './patch';
import { part } from './places';

interface ContentEvent {
  uid: string;
  documentId: string;
}

/**
 * Lets `describe` replace an event's payload. If it returns undefined, the event is emitted
 * synchronously.
 */
export function patchContentEvents(
  describe: (event: string, payload: Record<string, unknown>) => Promise<object> | undefined
): void {
  patch(part('eventHub'), 'emit', (original, name, payload, ...rest) => {
    // Listeners are the app's code, like its lifecycle hooks.
    const emit = (sent: unknown): unknown => outsideSteps(() => original(name, sent, ...rest));
    return (isRecord(payload) && describe(name, payload)?.then(emit)) || emit(payload);
  });
}

/** Runs `around` for each `delete` of the Document Service. */
export function aroundDocumentDeletions(
  around: (document: ContentEvent, proceed: () => Promise<unknown>) => Promise<unknown>
): void {
  internals().documents.use(({ uid, action, params }: any, proceed: () => Promise<unknown>) =>
    action === 'delete'
      ? join(() => around({ uid, documentId: params?.documentId }, proceed))
      : proceed()
  );
}
