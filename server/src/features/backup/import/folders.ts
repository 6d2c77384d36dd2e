import { inBatches } from '../../../core/ownership/versions';
import { FILE, FOLDER } from '../../../common/uids';
import { linkOf } from '../../../strapi/database/links';
import { from, run, tableOf } from '../../../strapi/database/sql';
import { storing } from '../../../strapi/database/table-rows';
import { damaged } from '../archive/file';
import { createdIds, type Load } from './load';

/** Strapi keeps a path in 255 characters, of which each level takes at least two. */
const MAX_DEPTH = 128;

/** Call with the app locked. Numbers the new folders after all tenants', and gives them paths. */
export async function numberFolders(load: Load): Promise<void> {
  const all = load.ids.get(FOLDER) ?? [];
  const folders = (): ReturnType<typeof from> => from(tableOf(FOLDER));
  const { table, sourceColumn, targetColumn } = linkOf(FOLDER, 'parent');
  const rows = await inBatches<number, { id: number; path: string | null; parent: number | null }>(
    all,
    (batch) =>
      from(`${tableOf(FOLDER)} as f`)
        .leftJoin(`${table} as l`, `l.${sourceColumn}`, 'f.id')
        .select({ id: 'f.id', path: 'f.path', parent: `l.${targetColumn}` })
        .whereIn('f.id', batch)
  );
  const byId = new Map(rows.map((row) => [row.id, row]));
  const [{ highest }] = await run<Array<{ highest: number | null }>>(
    folders().max({ highest: 'path_id' })
  );
  const pathIds = new Map(
    createdIds(load, FOLDER).map((id, index) => [id, Number(highest) + index + 1])
  );
  const pathOf = (id: number, depth = 0): string => {
    if (depth > MAX_DEPTH) throw damaged('its folders form a loop');
    const { path, parent } = byId.get(id) ?? {};
    return path ?? `${parent ? pathOf(parent, depth + 1) : ''}/${pathIds.get(id)}`;
  };

  const files = linkOf(FOLDER, 'files');
  for (const id of all) {
    const path = pathOf(id);
    const pathId = pathIds.get(id);
    if (pathId)
      await storing(FOLDER, run(folders().where({ id }).update({ path, path_id: pathId })));
    const inside = from(files.table).select(files.targetColumn).where(files.sourceColumn, id);
    await run(from(tableOf(FILE)).whereIn('id', inside).update({ folder_path: path }));
  }
}
