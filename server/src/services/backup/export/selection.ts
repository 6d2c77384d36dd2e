import { groupsIn } from '../../../isolation/directory/groups';
import { sharedFilesOf } from '../../../isolation/media/shared-files';
import { rowsOf } from '../../../isolation/ownership/organization-rows';
import { inBatches } from '../../../isolation/ownership/versions';
import { ownedTypes } from '../../../isolation/schema/registry';
import { ascending } from '../../../rules/archive/positions';
import { batches } from '../../../rules/collections';
import { FILE, GROUP, ORGANIZATION } from '../../../rules/uids';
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

export async function select(organization: number): Promise<Selection> {
  // Files come first, because an import may rename them in the texts that follow.
  const found = new Map<string, number[]>([
    [FILE, []],
    [ORGANIZATION, [organization]],
    [GROUP, (await groupsIn(organization)).map(({ id }) => id)],
  ]);
  for (const type of ownedTypes())
    found.set(type.uid, await run(rowsOf(type, organization).pluck('id')));
  for (const [uid, ids] of [...found]) await addComponents(found, uid, ids);

  const sharedFiles = new Set((await sharedFilesOf(organization)).keys());
  found.set(FILE, [...(found.get(FILE) ?? []), ...sharedFiles]);
  const filled = [...found].filter(([, ids]) => ids.length > 0);
  return { rows: new Map(filled.map(([uid, ids]) => [uid, ascending(ids)])), sharedFiles };
}
