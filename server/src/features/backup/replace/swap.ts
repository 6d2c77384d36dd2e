import { groupBy } from '../../../common/collections';
import { FILE, GROUP, ORGANIZATION } from '../../../common/uids';
import { rowsOf } from '../../../core/ownership/organization-rows';
import { type Version, versionsOf } from '../../../core/ownership/versions';
import { scopedType, scopedTypes } from '../../../core/plan/registry';
import { isTenantType } from '../../../core/plan/tenant-links';
import { run } from '../../../strapi/database/sql';
import { VISITORS_PREFIX } from '../../media/uploads/visitors';
import { readArchive } from '../archive/file';
import { type ArchivedRow, isPartName, type PartOf } from '../archive/format';
import { readPart } from '../archive/read';
import type { Load } from '../import/load';
import { ascending, contains, type Ids } from '../reader/ids';
import { dependsOnSubmissions } from '../reader/selection';

/** Stands for a submission that only the archive has. No row has this id. */
export const SKIPPED = 0;

/** One replacement in progress. */
export interface Swap {
  load: Load;
  organization: number;
  /** By model and position in the archive, the id of the same version here, or `SKIPPED`. */
  counterparts: Map<string, Array<number | undefined>>;
  /** The rows here that the archive lacks, without groups and submissions. */
  surplus: Ids;
  /** By model, the positions of the archive's new versions of documents that are here. */
  newVersions: Map<string, number[]>;
  /** By model, the documentIds of the submissions that only the archive has. */
  skipped: Map<string, Set<string>>;
}

export const isSubmitted = (uid: string): boolean => dependsOnSubmissions(scopedType(uid));

export const isVisitorsFile = (uid: string, documentId?: string | null): boolean =>
  uid === FILE && documentId?.startsWith(VISITORS_PREFIX) === true;

/** Whether all rows of this type that are here stay as they are. */
export const isKeptType = (uid: string): boolean => uid === GROUP || isSubmitted(uid);

export const ownVersions = async (
  organization: number,
  uid: string,
  rows: ArchivedRow[]
): Promise<Map<string, Version[]>> => {
  // PostgreSQL rejects text with a NUL in it.
  const documentIds = rows.flatMap(({ documentId: id }) => (id && !id.includes('\0') ? id : []));
  const versions = await versionsOf(uid, documentIds);
  return groupBy(
    versions.filter((version) => version.organization === organization),
    ({ documentId }) => documentId
  );
};

function isSameVersion(uid: string, version: Version, row: ArchivedRow): boolean {
  const hasDrafts = scopedType(uid)?.draftAndPublish;
  return (
    (version.locale || null) === (row.locale || null) &&
    (!hasDrafts || !version.publishedAt === !row.publishedAt)
  );
}

function listIn<Item>(lists: Map<string, Item[]>, uid: string): Item[] {
  if (!lists.has(uid)) lists.set(uid, []);
  return lists.get(uid) as Item[];
}

async function match(swap: Swap, part: PartOf<'rows'>, taken: Set<number>): Promise<void> {
  const { model: uid, items } = part;
  const documents = await ownVersions(swap.organization, uid, items);
  const counterparts = listIn(swap.counterparts, uid);
  for (const row of items) {
    const versions = documents.get(row.documentId ?? '');
    const id = versions?.find((one) => !taken.has(one.id) && isSameVersion(uid, one, row))?.id;
    if (id) taken.add(id);
    if (id && !isKeptType(uid) && !isVisitorsFile(uid, row.documentId))
      listIn(swap.load.updated, uid).push(id);
    if (!id && versions && !isKeptType(uid))
      listIn(swap.newVersions, uid).push(counterparts.length);
    if (!versions && isSubmitted(uid))
      swap.skipped.set(uid, (swap.skipped.get(uid) ?? new Set<string>()).add(row.documentId ?? ''));
    counterparts.push(id ?? (isSubmitted(uid) ? SKIPPED : undefined));
  }
}

async function* rowParts(file: string): AsyncGenerator<PartOf<'rows'>> {
  for await (const entry of readArchive(file)) {
    const part = isPartName(entry.name) ? await readPart(entry) : undefined;
    if (part?.kind === 'rows') yield part;
    else if (part) return;
  }
}

/** Pairs the archive's rows with the organization's, by documentId, locale and status. */
export async function planSwap(load: Load, file: string, organization: number): Promise<Swap> {
  const swap: Swap = {
    load,
    organization,
    counterparts: new Map([[ORGANIZATION, [organization]]]),
    surplus: new Map(),
    newVersions: new Map(),
    skipped: new Map(),
  };
  const taken = new Map<string, Set<number>>();
  for await (const part of rowParts(file)) {
    if (!isTenantType(part.model) || part.model === ORGANIZATION) continue;
    if (!taken.has(part.model)) taken.set(part.model, new Set());
    await match(swap, part, taken.get(part.model) as Set<number>);
  }
  for (const [uid, ids] of load.updated) load.updated.set(uid, ascending(ids));
  load.updated.set(ORGANIZATION, [organization]);
  for (const type of scopedTypes().filter(({ uid }) => !isKeptType(uid))) {
    const all = await run<number[]>(rowsOf(type, organization).orderBy('id').pluck('id'));
    swap.surplus.set(
      type.uid,
      all.filter((id) => !contains(load.updated, type.uid, id))
    );
  }
  return swap;
}
