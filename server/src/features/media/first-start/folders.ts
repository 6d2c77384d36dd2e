import { batches, groupBy } from '../../../common/collections';
import type { Owner } from '../../../common/owner';
import { FILE, FOLDER } from '../../../common/uids';
import { storeOwners } from '../../../core/ownership/derive';
import { addOwnerLinks, groupAsParent } from '../../../core/ownership/relink';
import { ownerColumns } from '../../../core/ownership/versions';
import { scopedType } from '../../../core/plan/registry';
import type { ScopedType } from '../../../core/plan/scoped-types';
import { createFolder } from '../../../strapi/app/stored-files';
import { GROUP_COLUMN } from '../../../strapi/database/owner-columns';
import { from, type Query, run, tableOf } from '../../../strapi/database/sql';
import { host } from '../../../strapi/host/host';
import { folderLinkOf, setPath } from '../ownership/folder-tree';

/** Sets the owning group of ownerless files or folders. */
export async function give(type: ScopedType, ids: number[], to: Owner): Promise<void> {
  const rows = ids.map((id) => ({ id, locale: null, publishedAt: true, to }));
  await addOwnerLinks(type, rows, groupAsParent(to));
  await storeOwners(type, rows);
}

interface Folder {
  id: number;
  name: string;
  path: string;
}

/** Returns an editor's group, if the editor is in only one organization. */
type HomeOf = (editor: number | null) => Owner | undefined;

type Content = Owner & { id: number; folder: number };

const ownerlessFolders = (): Query =>
  from(`${tableOf(FOLDER)} as f`).whereNull(`f.${GROUP_COLUMN}`);
const parentPath = (path: string): string => path.slice(0, path.lastIndexOf('/'));

function* pathsUpFrom(start: string): Generator<string> {
  for (let path = start; path; path = parentPath(path)) yield path;
}

function readContents(): Promise<Content[]> {
  const { table, sourceColumn, targetColumn } = folderLinkOf(FILE);
  return run(
    ownerlessFolders()
      .join(`${table} as l`, `l.${targetColumn}`, 'f.id')
      .join(`${tableOf(FILE)} as v`, 'v.id', `l.${sourceColumn}`)
      .select({ id: 'v.id', folder: 'f.id', ...ownerColumns(FILE, 'v') })
  );
}

async function putInto(folder: Folder, uid: string, ids: number[]): Promise<void> {
  const { table, sourceColumn, targetColumn } = folderLinkOf(uid);
  await run(
    from(table)
      .whereIn(sourceColumn, ids)
      .update({ [targetColumn]: folder.id })
  );
}

async function handOver(folder: Folder, owner: Owner, parent: Folder | undefined): Promise<Folder> {
  await give(scopedType(FOLDER) as ScopedType, [folder.id], owner);
  if (!parent) return folder;

  await putInto(parent, FOLDER, [folder.id]);
  return { ...folder, path: await setPath(folder.id, folder.path, parent.path) };
}

/** Deletes the folders that were split among groups, unless something ownerless is left in them. */
async function deleteEmptied(
  folders: Folder[],
  ownersBelow: Map<string, Map<number | null, Owner>>
): Promise<void> {
  const left = [...ownersBelow].filter(([, owners]) => owners.size === 0 || owners.has(null));
  const needed = new Set(left.flatMap(([path]) => [...pathsUpFrom(path)]));
  for (const { id, path } of folders)
    if (ownersBelow.get(path)?.size !== 1 && !needed.has(path))
      await host().db.query(FOLDER).delete({ where: { id } });
}

/**
 * Gives ownerless folders an owning group. Everything in a folder must have the folder's owning
 * group, so a folder goes to the group that owns all files below it. If several groups own them,
 * each gets a folder of the same name. An empty folder goes to its creator's group.
 */
export async function followFiles(homeOf: HomeOf): Promise<void> {
  const folders = await run<Array<Folder & { creator: number | null }>>(
    ownerlessFolders().select('f.id', 'f.name', 'f.path', 'f.created_by_id as creator')
  );
  const contents = groupBy(await readContents(), ({ folder }) => folder);
  const ownersBelow = new Map(folders.map(({ path }) => [path, new Map<number | null, Owner>()]));
  const note = (folder: Folder, owner: Owner | undefined): void => {
    if (owner)
      for (const path of pathsUpFrom(folder.path)) ownersBelow.get(path)?.set(owner.group, owner);
  };
  for (const folder of folders)
    for (const file of contents.get(folder.id) ?? []) note(folder, file);
  for (const folder of folders.filter(({ path }) => ownersBelow.get(path)?.size === 0))
    note(folder, homeOf(folder.creator));

  // The key is the former path and the group. Shorter paths come first, so a parent is added before
  // its children.
  const successors = new Map<string, Folder>();
  for (const folder of folders.sort((a, b) => a.path.length - b.path.length)) {
    const above = parentPath(folder.path);
    const around = ownersBelow.get(above);
    // An empty folder goes to the same group as its parent.
    if (ownersBelow.get(folder.path)?.size === 0 && around?.size === 1)
      ownersBelow.set(folder.path, around);
    const owners = ownersBelow.get(folder.path) as Map<number | null, Owner>;
    const files = groupBy(contents.get(folder.id) ?? [], ({ group }) => group);
    for (const [group, owner] of owners) {
      if (group === null) continue;
      const parent = successors.get(`${above} ${group}`);
      const successor =
        owners.size === 1
          ? await handOver(folder, owner, parent)
          : ((await createFolder({
              name: folder.name,
              parent: parent?.id,
              userGroup: group,
            })) as Folder);
      successors.set(`${folder.path} ${group}`, successor);
      if (successor.path === folder.path) continue;
      for (const ids of batches((files.get(group) ?? []).map(({ id }) => id))) {
        await putInto(successor, FILE, ids);
        await run(from(tableOf(FILE)).whereIn('id', ids).update({ folder_path: successor.path }));
      }
    }
  }
  await deleteEmptied(folders, ownersBelow);
}
