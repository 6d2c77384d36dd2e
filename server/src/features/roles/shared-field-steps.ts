import { groupBy, inSequence, isRecord } from '../../common/collections';
import { isDocumentId } from '../../common/ids';
import { additions } from '../../common/relation-input';
import { idsByModel, type RowKey, rowKeys } from '../../common/rows';
import { versionsAround, versionsOf } from '../../core/ownership/versions';
import { scopedType } from '../../core/plan/registry';
import { isAttachment } from '../../core/plan/tenant-links';
import { type LinkChange, linkedTargets, targetOf } from '../../core/write/link-targets';
import type { Write } from '../../core/write/state';
import type { Afterwards, WriteSteps } from '../../core/write/steps';
import { type Data, matchingIds } from '../../strapi/app/entries';
import { isLocalized } from '../../strapi/app/locales';
import { withEntries } from '../../strapi/database/parts';
import { isComponent } from '../../strapi/host/host';
import { isSyncingLocales } from '../../strapi/patches/locales';
import { ifLimited } from './if-limited';
import { watchSharedFields } from './shared-fields';

// A shared field that is changed in one locale reaches the others with anyone's next save, if not at
// once. So the outermost step of every write compares those fields before and after.

/** Watches the shared fields of the entries that these rows are, or are components of. */
async function watchEntriesOf(rows: RowKey[]): Promise<Afterwards> {
  const entries = [...(await withEntries(rows)).values()].map(({ entry }) => entry);
  const checks: Array<() => Promise<void>> = [];
  for (const { uid, ids } of idsByModel(entries)) {
    const type = scopedType(uid);
    if (!type || !isLocalized(uid)) continue;
    const documents = groupBy(await versionsAround(uid, ids), ({ documentId }) => documentId);
    for (const versions of documents.values()) {
      const check = await watchSharedFields(type, versions);
      if (check) checks.push(check);
    }
  }
  return () => inSequence(checks);
}

/** A new row whose data has a documentId may be another locale of a document that exists. */
async function watchNewRows(uid: string, data: unknown): Promise<Afterwards> {
  const documentIds = [data].flat().flatMap((row) => (isRecord(row) ? row.documentId : []));
  const others = isComponent(uid) ? [] : await versionsOf(uid, documentIds.filter(isDocumentId));
  return watchEntriesOf(others.map(({ id }) => ({ uid, id })));
}

const watchStoredRows = async (uid: string, where?: Data): Promise<Afterwards> =>
  watchEntriesOf(rowKeys(uid, await matchingIds(uid, where)));

/** A file's `related` sets the media fields of entries and components. */
async function attachedBy(id: number, { link, input }: LinkChange): Promise<RowKey[]> {
  const added = additions(input).flatMap((item) => targetOf(link, item) ?? []);
  return [...added, ...(await linkedTargets(link, id))];
}

/** Whether this is the outermost step of a write that could reach a shared field. */
const isDirect = ({ uid, document }: Write): boolean =>
  !document && !isSyncingLocales() && (isComponent(uid) || isLocalized(uid));

export const sharedFieldSteps: WriteSteps = {
  document: ({ uid, action, owner, versions }, { params }) =>
    ifLimited(isLocalized(uid) ? scopedType(uid) : undefined, async (type) => {
      if (action === 'create') return watchNewRows(uid, params.data);
      const changes = owner && ['update', 'discardDraft'].includes(action);
      return changes ? watchSharedFields(type, versions) : undefined;
    }),

  query: (write) =>
    ifLimited(isDirect(write) ? write.query : undefined, async ({ method, params }) => {
      if (method.startsWith('create')) return watchNewRows(write.uid, params.data);
      const deletesEntries = method.startsWith('delete') && !isComponent(write.uid);
      return deletesEntries ? undefined : watchStoredRows(write.uid, params.where);
    }),

  relations({ uid, id }, changes, write) {
    if (!write.query && isDirect(write)) return ifLimited(id, () => watchEntriesOf([{ uid, id }]));
    const attachment = changes.find(({ link }) => isAttachment(link));
    return ifLimited(attachment, async (change) => watchEntriesOf(await attachedBy(id, change)));
  },
};
