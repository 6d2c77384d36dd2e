import { rowKeys } from '../../../common/rows';
import { FILE } from '../../../common/uids';
import { currentAccess } from '../../../core/context/current-access';
import { isJustSubmitted } from '../../../core/context/own-rows';
import { ownersOf } from '../../../core/ownership/entry-owners';
import { lockedOwnerOf } from '../../../core/ownership/locked-owners';
import { scopedType } from '../../../core/plan/registry';
import type { Target } from '../../../core/write/link-targets';
import type { Link } from '../../../strapi/database/links';
import { refusalAt } from '../../../strapi/host/errors';
import { isUsedByDocument } from './readable-files';

/**
 * Returns the files that belong to an organization which the caller is not in and which is not a
 * library. A new use of such a file, for example in a shared entry, would expose it permanently and
 * keep it from being deleted when its organization is purged.
 */
export async function foreignFiles(ids: number[]): Promise<number[]> {
  const { platform, grants, libraries = [] } = await currentAccess();
  if (platform || !scopedType(FILE)) return [];
  const isOwn = (id: number): boolean => grants.has(lockedOwnerOf(FILE, id)?.organization ?? 0);
  const unsure = ids.filter(
    (id) => !isOwn(id) && !isUsedByDocument(id) && !isJustSubmitted({ uid: FILE, id })
  );
  const files = await ownersOf(rowKeys(FILE, unsure));
  return [...files.values()]
    .filter(
      ({ organization }) =>
        organization !== null && !grants.has(organization) && !libraries.includes(organization)
    )
    .map(({ id }) => id);
}

export async function assertAddsNoForeignFile(link: Link, added: Target[]): Promise<void> {
  const files = added.filter(({ uid }) => uid === FILE).map(({ id }) => id);
  if ((await foreignFiles(files)).length === 0) return;
  throw refusalAt(
    [link],
    'LINK_ACROSS_ORGANIZATIONS',
    `"${link.attribute}" names a file of an organization that you are not in. Upload a copy of your own.`
  );
}
