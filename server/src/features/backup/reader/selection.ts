import { batches } from '../../../common/collections';
import { rowKeys } from '../../../common/rows';
import { FILE, GROUP, ORGANIZATION } from '../../../common/uids';
import { ownersOf } from '../../../core/ownership/entry-owners';
import { inBatches } from '../../../core/ownership/versions';
import { scopedType, scopedTypes } from '../../../core/plan/registry';
import type { ScopedType } from '../../../core/plan/scoped-types';
import { componentsIn } from '../../../strapi/database/delete-rows';
import { from, run, tableOf } from '../../../strapi/database/sql';
import type { Organization } from '../../../types';
import { usesBy } from '../../media/ownership/file-uses';
import { sharedFilesOf } from '../../media/ownership/shared-files';
import { VISITORS_PREFIX } from '../../media/uploads/visitors';
import { groupsIn, requireOrganization } from '../../organizations/groups';
import { assertNotBeingPurged } from '../../purge/marks';
import { type Ids, merged } from './ids';
import { valuesWhere } from './lookups';
import { shownRows, type View } from './view';

/** An organization's rows. */
export interface Selection {
  /** Ascending, so that an id's index is its row's position in an archive. */
  rows: Ids;
  /** Like `rows`, but without the ownerless files that the organization only uses. */
  owned: Ids;
}

/** The components of these rows, at any depth. */
export async function componentsOfRows(rows: Ids, view?: View): Promise<Ids> {
  const found: Array<[string, number[]]> = [];
  for (const [uid, ids] of rows) {
    // A link can outlive its component, since it has no foreign key. Keep only existing rows.
    for (const batch of batches(ids))
      for (const component of await componentsIn(uid, batch, (name) => !view?.hides(uid, name)))
        found.push([component.uid, await valuesWhere(component.uid, 'id', component.ids)]);
  }
  const level = merged(found);
  return level.size === 0 ? level : merged(level, await componentsOfRows(level, view));
}

/**
 * Whether visitors submit the entries of this type, or of a parent type that it is owned through.
 */
export const dependsOnSubmissions = (type: ScopedType | undefined): boolean =>
  type !== undefined && (type.submissions || dependsOnSubmissions(scopedType(type.parent)));

export async function filesUsedBy(rows: Ids, view?: View): Promise<Set<number>> {
  const files = new Set<number>();
  for (const [uid, ids] of rows)
    for (const batch of batches(ids))
      for (const { file, steps } of await usesBy(rowKeys(uid, batch)))
        if (!steps.some((step) => view?.hides(step.uid, step.attribute))) files.add(file);
  return files;
}

/**
 * Removes visitors' submissions and their dependants from `found`. Returns the files to leave out
 * with them: those that submissions use or visitors uploaded, unless a remaining entry uses them.
 */
async function removeSubmissions(found: Ids): Promise<Set<number>> {
  const submitted = new Map([...found].filter(([uid]) => dependsOnSubmissions(scopedType(uid))));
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

/** Whoever reads an entry reads the files that it shows, even without access to the Media Library. */
async function withShownFiles(
  organization: number,
  owned: Ids,
  shown: Set<number>
): Promise<Selection> {
  const files = [...(await ownersOf(rowKeys(FILE, [...shown]))).values()];
  const filesOf = (owner: number | null): Ids =>
    new Map([[FILE, files.flatMap((file) => (file.organization === owner ? file.id : []))]]);
  const all = merged(filesOf(organization), owned);
  return { rows: merged(filesOf(null), all), owned: all };
}

/**
 * Selects an organization's rows. `asTemplate` leaves out what visitors submitted, which another
 * organization must not get.
 */
export async function select(
  organization: number,
  { asTemplate, view }: { asTemplate?: boolean; view?: View } = {}
): Promise<Selection> {
  // Files come first, because an import may rename them in the texts that follow.
  const found: Ids = new Map([
    [FILE, []],
    [ORGANIZATION, [organization]],
    [GROUP, (await groupsIn(organization)).map(({ id }) => id)],
  ]);
  for (const type of scopedTypes())
    found.set(type.uid, await run(shownRows(view, type, organization).pluck('id')));
  const unwanted = asTemplate ? await removeSubmissions(found) : new Set();
  const wanted = (files: number[] = []): number[] => files.filter((id) => !unwanted.has(id));
  found.set(FILE, wanted(found.get(FILE)));

  const owned = merged(found, await componentsOfRows(found, view));
  if (view) return withShownFiles(organization, owned, await filesUsedBy(found, view));
  const shared = wanted([...(await sharedFilesOf(organization)).keys()]);
  return { rows: merged([[FILE, shared]], owned), owned };
}

/** Loads an organization, but refuses one that an unfinished purge may have partly deleted. */
export async function requireWhole(documentId: string): Promise<Organization> {
  await assertNotBeingPurged(documentId);
  return requireOrganization(documentId);
}
