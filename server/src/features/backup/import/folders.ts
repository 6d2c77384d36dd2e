import { unique } from '../../../common/collections';
import { FILE, FOLDER } from '../../../common/uids';
import { linksFrom } from '../../../strapi/database/link-rows';
import { linkOf } from '../../../strapi/database/links';
import { from, type Query, run, tableOf } from '../../../strapi/database/sql';
import { storing } from '../../../strapi/database/table-rows';
import { nextPathId } from '../../media/ownership/folder-tree';
import { damaged } from '../archive/file';
import { rowsWhere } from '../reader/lookups';
import { createdIds, type Load } from './load';

// A folder's path is made of its own `pathId` and those of its ancestors, and pathIds are counted
// across all tenants. So an import numbers its folders last, to lock that counter only briefly.

/** Strapi stores a path in 255 characters, and each level takes at least two. */
const MAX_DEPTH = 128;

interface Folder {
  id: number;
  path: string | null;
  pathId: number | null;
}

const folders = (): Query => from(tableOf(FOLDER));

const isFinal = (path: Folder['path'] | undefined): path is string =>
  Boolean(path && !path.includes('-'));

/** Stores the new `pathIds` and paths of these folders, and the `folderPath` of their files. */
async function writePaths(ids: number[], pathIds: Map<number, number>): Promise<void> {
  const links = await linksFrom(linkOf(FOLDER, 'parent'), ids);
  const parents = new Map(links.map(({ source, target }) => [source, target]));
  const columns = { id: 'id', path: 'path', pathId: 'path_id' };
  const rows = await rowsWhere<Folder>(FOLDER, 'id', [...ids, ...parents.values()], columns);
  const byId = new Map(rows.map((row) => [row.id, row]));
  const pathOf = (id: number, depth = 0): string => {
    if (depth > MAX_DEPTH) throw damaged('its folders form a loop');
    const [folder, parent] = [byId.get(id), parents.get(id)];
    if (isFinal(folder?.path)) return folder.path;
    return `${parent ? pathOf(parent, depth + 1) : ''}/${pathIds.get(id) ?? folder?.pathId}`;
  };

  const files = linkOf(FOLDER, 'files');
  for (const id of ids) {
    const path = pathOf(id);
    if (!isFinal(byId.get(id)?.path))
      await storing(
        FOLDER,
        run(
          folders()
            .where({ id })
            .update({ path, path_id: pathIds.get(id) })
        )
      );
    const inside = from(files.table).select(files.targetColumn).where(files.sourceColumn, id);
    await run(from(tableOf(FILE)).whereIn('id', inside).update({ folder_path: path }));
  }
}

/**
 * Gives the new folders temporary paths, so that the app's code can use them within the import's
 * transaction. Each pathId is the negated row id, which nobody else can take, so no lock is needed.
 */
export const numberFoldersForNow = (load: Load): Promise<void> =>
  writePaths(load.ids.get(FOLDER) ?? [], new Map(createdIds(load, FOLDER).map((id) => [id, -id])));

/**
 * Gives the new folders their final pathIds. Call it last, because other tenants cannot create a
 * folder from here until the commit.
 */
export async function numberFolders(load: Load): Promise<void> {
  const imported = load.ids.get(FOLDER) ?? [];
  if (imported.length === 0) return;
  // The app's code may have created folders inside those with temporary paths.
  const within = await run<number[]>(folders().where('path', 'like', '%/-%').pluck('id'));
  const first = await nextPathId();
  const pathIds = new Map(createdIds(load, FOLDER).map((id, index) => [id, first + index]));
  await writePaths(unique([...imported, ...within]), pathIds);
}
