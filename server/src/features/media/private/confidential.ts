import { groupBy, unique } from '../../../common/collections';
import type { OrganizationRef } from '../../../common/organization';
import { idsByModel, keyOf } from '../../../common/rows';
import { FILE, ORGANIZATION, USER } from '../../../common/uids';
import { setting } from '../../../config';
import { inBatches } from '../../../core/ownership/versions';
import { scopedType } from '../../../core/plan/registry';
import { isTenantType } from '../../../core/plan/tenant-links';
import { ruleSql } from '../../../core/policy/clauses';
import { publicRows } from '../../../core/policy/rule';
import { idsWhere } from '../../../core/read/by-rule';
import { ORGANIZATION_COLUMN } from '../../../strapi/database/owner-columns';
import { from, tableOf } from '../../../strapi/database/sql';
import { type FileUse, usesOf } from '../ownership/file-uses';
import { hashesOfName, hashesWithin } from '../urls/file-names';
import { withoutWithheld } from '../urls/withheld';

/** Returns the `keyOf` of each entry in these uses that visitors can read. */
async function publicAmong(uses: FileUse[]): Promise<Set<string>> {
  const entries = uses.map(({ entry }) => entry).filter(({ uid }) => scopedType(uid)?.public);
  const organizations = await inBatches<number, Pick<OrganizationRef, 'id' | 'state'>>(
    unique(entries.flatMap(({ organization }) => organization ?? [])),
    (batch) => from(tableOf(ORGANIZATION)).select('id', 'state').whereIn('id', batch)
  );
  const found = new Set<string>();
  for (const { uid, ids } of idsByModel(entries)) {
    const type = scopedType(uid);
    for (const id of type
      ? await idsWhere(uid, ids, ruleSql(publicRows(type, organizations), 't'))
      : [])
      found.add(keyOf({ uid, id }));
  }
  return found;
}

/** Anyone can read an organization's logo and settings. */
const isBranding = ({ entry, attribute }: FileUse): boolean =>
  entry.uid === ORGANIZATION && ['logo', 'settings'].includes(attribute);

const isShared = ({ entry: { uid } }: FileUse): boolean =>
  uid === USER ? !setting('users') : !isTenantType(uid);

async function shownToAll(uses: FileUse[]): Promise<Set<number>> {
  const shown = uses.filter(({ isPrivate }) => !isPrivate);
  const open = await publicAmong(shown);
  return new Set(
    shown
      .filter((use) => isBranding(use) || isShared(use) || open.has(keyOf(use.entry)))
      .map(({ file }) => file)
  );
}

interface File {
  id: number;
  hash: string;
  ext: string | null;
  organization: number | null;
  /** A boolean, or 0 or 1. */
  isPublic: unknown;
}

async function lookUp(
  names: string[],
  hashesOf: (name: string) => string[]
): Promise<Array<[string, File[]]>> {
  const candidates = names.map(hashesOf);
  const rows = await inBatches<string, File>(unique(candidates.flat()), (batch) =>
    from(tableOf(FILE))
      .select({
        id: 'id',
        hash: 'hash',
        ext: 'ext',
        organization: ORGANIZATION_COLUMN,
        isPublic: 'is_public',
      })
      .whereIn('hash', batch)
  );
  // MySQL matches a hash in any letter case, and some file systems do the same with a name.
  const byHash = groupBy(rows, ({ hash }) => hash.toLowerCase());
  return names.map((name, at) => [
    name,
    candidates[at].flatMap((hash) => byHash.get(hash.toLowerCase()) ?? []),
  ]);
}

/** Maps each name on disk to the files that are stored under it, or that have a format which is. */
export async function filesStoredAs(names: string[]): Promise<Map<string, File[]>> {
  const exact = await lookUp(unique(names), hashesOfName);
  // This is only a fallback, because a downloaded file that is uploaded again has the old hash in
  // its name.
  const unknown = exact.filter(([, files]) => files.length === 0).map(([name]) => name);
  return new Map([...exact, ...(await lookUp(unknown, hashesWithin))]);
}

/** Whether only private attributes use a file. `uses` is undefined for an unused file. */
export const isOnlyPrivate = (uses: FileUse[] | undefined): boolean =>
  uses?.every(({ isPrivate }) => isPrivate) === true;

export interface Confidential {
  files: File[];
  uses: FileUse[];
}

/**
 * Returns the stored names that require a signature. A tenant's file does, unless it is marked
 * public or used where everyone can see it. A platform file does if only private attributes use it.
 */
export async function confidentialAmong(
  stored: Map<string, File[]>
): Promise<Map<string, Confidential>> {
  const doubtful = [...stored.values()].flat().filter(({ isPublic }) => !Number(isPublic));
  const uses = await usesOf(doubtful.map(({ id }) => id));
  const [open, byFile] = [await shownToAll(uses), groupBy(uses, ({ file }) => file)];
  const ownerless = doubtful.filter(({ organization }) => organization === null);
  const platforms = new Set(await withoutWithheld(ownerless.map(({ id }) => id)));
  const isClosed = ({ id }: File): boolean =>
    platforms.has(id) ? isOnlyPrivate(byFile.get(id)) : !open.has(id);
  return new Map(
    [...stored].flatMap(([name, all]) => {
      const files = all.filter((file) => !Number(file.isPublic) && isClosed(file));
      return files.length > 0
        ? [[name, { files, uses: files.flatMap(({ id }) => byFile.get(id) ?? []) }]]
        : [];
    })
  );
}
