import { recordsBy } from '../media/texts/text-uses';
import { ownedType } from '../../core/plan/registry';
import { type ArchivedRow, REFUSED_FILES } from './archive/format';
import { groupBy, unique } from '../../common/collections';
import { rowKeys } from '../../common/rows';
import { FILE } from '../../common/uids';
import { isComponent } from '../../strapi/host/host';
import { replaceTextFiles } from '../../strapi/database/text-files';

// An import trusts the texts that it brings. So an archive says which addresses were refused.

const keepsVerdicts = (uid: string): boolean => ownedType(FILE) !== undefined && !isComponent(uid);

/** `ids` are those of `rows`, in order. */
export async function withRefusals(
  uid: string,
  ids: number[],
  rows: ArchivedRow[]
): Promise<ArchivedRow[]> {
  const records = keepsVerdicts(uid) ? await recordsBy(rowKeys(uid, ids), 0) : [];
  const byRow = groupBy(records, ({ entry_id: id }) => id);
  return rows.map((row, at) => ({
    ...row,
    [REFUSED_FILES]: byRow.get(ids[at])?.map(({ name_end: end }) => end),
  }));
}

export async function restoreRefusals(
  uid: string,
  ids: number[],
  rows: ArchivedRow[],
  renamed: Map<string, string>
): Promise<void> {
  const records = rows.flatMap((row, at) =>
    unique(row[REFUSED_FILES] ?? []).map((end) => ({
      content_type: uid,
      entry_id: ids[at],
      document_id: row.documentId ?? null,
      name_end: renamed.get(end) ?? end,
      granted: 0,
    }))
  );
  if (records.length > 0 && keepsVerdicts(uid)) await replaceTextFiles(uid, ids, records);
}
