import { setting } from '../../../config';
import { groupBy, unique } from '../../../rules/collections';
import { hashesOfName } from '../../../rules/file-names';
import type { OrganizationRef } from '../../../rules/organization';
import { idsByModel, keyOf } from '../../../rules/rows';
import { FILE, ORGANIZATION, USER } from '../../../rules/uids';
import { ORGANIZATION_COLUMN } from '../../../strapi/database/owner-columns';
import { from, tableOf } from '../../../strapi/database/sql';
import { inBatches } from '../../ownership/versions';
import { idsWhere } from '../../reads/by-rule';
import { publicRows } from '../../reads/rules';
import { ownedType } from '../../schema/registry';
import { tenantTypes } from '../../schema/tenant-links';
import { type FileUse, usesOf } from '../file-uses';

/** By `keyOf`, the entries among these that visitors read. */
async function publicAmong(uses: FileUse[]): Promise<Set<string>> {
  const entries = uses.map(({ entry }) => entry).filter(({ uid }) => ownedType(uid)?.public);
  const organizations = await inBatches<number, Pick<OrganizationRef, 'id' | 'state'>>(
    unique(entries.flatMap(({ organization }) => organization ?? [])),
    (batch) => from(tableOf(ORGANIZATION)).select('id', 'state').whereIn('id', batch)
  );
  const found = new Set<string>();
  for (const { uid, ids } of idsByModel(entries)) {
    const type = ownedType(uid);
    for (const id of type ? await idsWhere(uid, ids, publicRows(type, 't', organizations)) : [])
      found.add(keyOf({ uid, id }));
  }
  return found;
}

const isLogo = ({ entry, attribute }: FileUse): boolean =>
  entry.uid === ORGANIZATION && attribute === 'logo';

const isShared = ({ entry: { uid } }: FileUse): boolean =>
  uid === USER ? !setting('users') : !tenantTypes().includes(uid);

async function shownToAll(uses: FileUse[]): Promise<Set<number>> {
  const shown = uses.filter(({ isPrivate }) => !isPrivate);
  const open = await publicAmong(shown);
  return new Set(
    shown
      .filter((use) => isLogo(use) || isShared(use) || open.has(keyOf(use.entry)))
      .map(({ file }) => file)
  );
}

/**
 * Those of these stored names that take a signature, each with the uses of its file. That is an
 * owned file and its formats, unless a public or shared entry shows it to all, or it is a logo.
 */
export async function confidentialAmong(names: string[]): Promise<Map<string, FileUse[]>> {
  const hashes = new Map(names.map((name) => [name, hashesOfName(name)]));
  const owned = await inBatches<string, { id: number; hash: string }>(
    unique([...hashes.values()].flat()),
    (batch) =>
      from(tableOf(FILE))
        .select('id', 'hash')
        .whereIn('hash', batch)
        .whereNotNull(ORGANIZATION_COLUMN)
  );
  const uses = await usesOf(owned.map(({ id }) => id));
  const open = await shownToAll(uses);
  // MySQL finds a hash in any letter case, as some file systems find a name.
  const closed = groupBy(
    owned.filter(({ id }) => !open.has(id)),
    ({ hash }) => hash.toLowerCase()
  );
  const usesByFile = groupBy(uses, ({ file }) => file);
  return new Map(
    [...hashes].flatMap(([name, candidates]) => {
      const files = candidates.flatMap((hash) => closed.get(hash.toLowerCase()) ?? []);
      return files.length > 0 ? [[name, files.flatMap(({ id }) => usesByFile.get(id) ?? [])]] : [];
    })
  );
}
