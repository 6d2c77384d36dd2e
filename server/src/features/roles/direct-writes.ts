import { groupBy, inSequence, isRecord } from '../../common/collections';
import { isDocumentId } from '../../common/ids';
import { additions } from '../../common/relation-input';
import { idsByModel, type RowKey, rowKeys } from '../../common/rows';
import { versionsAround, versionsOf } from '../../core/ownership/versions';
import { scopedType } from '../../core/plan/registry';
import { type LinkChange, linkedTargets, targetOf } from '../../core/write/link-targets';
import type { Write } from '../../core/write/state';
import type { Afterwards } from '../../core/write/steps';
import { matchingIds } from '../../strapi/app/entries';
import { isLocalized } from '../../strapi/app/locales';
import { withEntries } from '../../strapi/database/parts';
import { isComponent } from '../../strapi/host/host';
import { watchSharedFields } from './shared-fields';

// `db.query` and an upload can change a shared field in one locale alone. i18n would copy that change
// to the other locales with anyone's next save, so it needs the same permission.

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

export async function watchQuery({ uid, query }: Write): Promise<Afterwards> {
  if (!query || !(isComponent(uid) || (isLocalized(uid) && !query.method.startsWith('delete'))))
    return undefined;
  const { where, data } = query.params;
  if (!query.method.startsWith('create'))
    return watchEntriesOf(rowKeys(uid, await matchingIds(uid, where)));
  const documentIds = [data].flat().flatMap((row) => (isRecord(row) ? row.documentId : []));
  const others = isComponent(uid) ? [] : await versionsOf(uid, documentIds.filter(isDocumentId));
  return watchEntriesOf(others.map(({ id }) => ({ uid, id })));
}

/** A file's `related` sets the media fields of entries and components. */
export async function watchAttachments(
  id: number,
  { link, input }: LinkChange
): Promise<Afterwards> {
  const added = additions(input).flatMap((item) => targetOf(link, item) ?? []);
  return watchEntriesOf([...added, ...(await linkedTargets(link, id))]);
}
