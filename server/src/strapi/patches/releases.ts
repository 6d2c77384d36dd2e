import { internals } from '../host/host';

/**
 * Strapi removes a document from its releases after every delete call, even one that found nothing
 * to delete. If `keeps` returns true, the document stays in its releases.
 */
export function guardReleaseCleanUp(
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
