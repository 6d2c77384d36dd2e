import { internals } from '../host/host';

/**
 * Strapi takes a document out of its releases after every delete call, also after one that found
 * nothing to delete. `keeps` says where that must not happen.
 */
export function hookReleaseCleanUp(
  keeps: (uid: string, documentId: string) => Promise<boolean>
): void {
  internals().db.lifecycles.subscribe({
    models: ['plugin::content-releases.release-action'],
    async beforeDeleteMany({ params }: any) {
      const { contentType, entryDocumentId } = params.where ?? {};
      if (typeof entryDocumentId === 'string' && (await keeps(contentType, entryDocumentId)))
        params.where = { id: { $in: [] } };
    },
  });
}
