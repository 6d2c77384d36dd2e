import { groupsIn } from '../../organizations/groups';
import { usesBy } from '../../media/ownership/file-uses';
import { sharedFilesOf } from '../../media/ownership/shared-files';
import { VISITORS_PREFIX } from '../../media/uploads/visitors';
import { rowsOf } from '../../../core/ownership/organization-rows';
import { inBatches } from '../../../core/ownership/versions';
import { ownedType, ownedTypes } from '../../../core/plan/registry';
import { ascending } from './ids';
import { batches } from '../../../common/collections';
import { rowKeys } from '../../../common/rows';
import type { OwnedType } from '../../../core/plan/scoped-types';
import { FILE, GROUP, ORGANIZATION } from '../../../common/uids';
import { componentsIn } from '../../../strapi/database/delete-rows';
import { from, run, tableOf } from '../../../strapi/database/sql';

/** What goes into an archive. */
export interface Selection {
  /** Ascending ids by model, so that an id's index is its row's position in the archive. */
  rows: Map<string, number[]>;
  /** The files among them that the organization only uses. */
  sharedFiles: Set<number>;
}

/** The selected rows of a model that are the organization's own. */
export function ownIds({ rows, sharedFiles }: Selection, uid: string): number[] {
  const ids = rows.get(uid) ?? [];
  return uid === FILE ? ids.filter((id) => !sharedFiles.has(id)) : ids;
}

/** Adds the components of these rows to `found`, at any depth. */
export async function addComponents(
  found: Map<string, number[]>,
  uid: string,
  ids: number[]
): Promise<void> {
  for (const batch of batches(ids)) {
    for (const component of await componentsIn(uid, batch)) {
      // No foreign key keeps a link from outliving its component.
      const existing = await inBatches<number, number>(component.ids, (some) =>
        from(tableOf(component.uid)).whereIn('id', some).pluck('id')
      );
      if (!found.has(component.uid)) found.set(component.uid, []);
      found.get(component.uid)?.push(...existing);
      await addComponents(found, component.uid, existing);
    }
  }
}

/** Whether visitors add the entries of this type, or those of a type above it on its path. */
const hangsOnSubmissions = (type: OwnedType | undefined): boolean =>
  type !== undefined && (type.submissions || hangsOnSubmissions(ownedType(type.parent)));

async function filesUsedBy(rows: Map<string, number[]>): Promise<Set<number>> {
  const files = new Set<number>();
  for (const [uid, ids] of rows)
    for (const batch of batches(ids))
      for (const { file } of await usesBy(rowKeys(uid, batch))) files.add(file);
  return files;
}

/** Takes submissions and their dependants out of `found`. Gives visitors' files that nothing else uses. */
async function removeSubmissions(found: Map<string, number[]>): Promise<Set<number>> {
  const submitted = new Map([...found].filter(([uid]) => hangsOnSubmissions(ownedType(uid))));
  for (const uid of submitted.keys()) found.delete(uid);
  const files = await filesUsedBy(submitted);
  const uploads = await inBatches<number, number>(found.get(FILE) ?? [], (batch) =>
    from(tableOf(FILE))
      .whereIn('id', batch)
      .where('document_id', 'like', `${VISITORS_PREFIX}%`)
      .pluck('id')
  );
  for (const file of uploads) files.add(file);
  if (files.size > 0) for (const file of await filesUsedBy(found)) files.delete(file);
  return files;
}

/** `asTemplate` leaves out what visitors sent to this organization, which is not for another. */
export async function select(organization: number, asTemplate = false): Promise<Selection> {
  // Files come first, because an import may rename them in the texts that follow.
  const found = new Map<string, number[]>([
    [FILE, []],
    [ORGANIZATION, [organization]],
    [GROUP, (await groupsIn(organization)).map(({ id }) => id)],
  ]);
  for (const type of ownedTypes())
    found.set(type.uid, await run(rowsOf(type, organization).pluck('id')));
  const unwanted = asTemplate ? await removeSubmissions(found) : new Set();
  for (const [uid, ids] of [...found]) await addComponents(found, uid, ids);

  const sharedFiles = new Set((await sharedFilesOf(organization)).keys());
  const files = [...(found.get(FILE) ?? []), ...sharedFiles];
  found.set(
    FILE,
    files.filter((id) => !unwanted.has(id))
  );
  const filled = [...found].filter(([, ids]) => ids.length > 0);
  return { rows: new Map(filled.map(([uid, ids]) => [uid, ascending(ids)])), sharedFiles };
}
