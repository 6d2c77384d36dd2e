import { batches, groupBy, unique } from '../../../common/collections';
import { keyOf } from '../../../common/rows';
import { FILE, FOLDER, GROUP } from '../../../common/uids';
import { derive, type Move } from '../../../core/ownership/derive';
import { relink } from '../../../core/ownership/relink';
import { inBatches, versionsAround } from '../../../core/ownership/versions';
import { ownedType } from '../../../core/plan/registry';
import type { OwnedType } from '../../../core/plan/scoped-types';
import { accessibleIds } from '../../../core/read/visible';
import { lockMove } from '../../../core/write/moves';
import { linkOf } from '../../../strapi/database/links';
import { GROUP_COLUMN } from '../../../strapi/database/owner-columns';
import { from, run, tableOf } from '../../../strapi/database/sql';
import { usesBy, usesOf } from './file-uses';
import { documentsUnder } from './folders';

/** The documentIds of the files that had the same owner as these rows, and that nothing else uses. */
async function filesOnlyOf(moves: Move[]): Promise<string[]> {
  const moved = moves.map(({ type, id }) => ({ uid: type.uid, id }));
  const own = new Set(moved.map(keyOf));
  const uses = await usesOf((await usesBy(moved)).map(({ file }) => file));
  const unshared = [...groupBy(uses, ({ file }) => file)]
    .filter(([, same]) => same.every(({ entry }) => own.has(keyOf(entry))))
    .map(([file]) => file);

  const formerGroups = new Set(moves.map((move) => move.from.group));
  const files = await versionsAround(FILE, [...(await accessibleIds(FILE, unshared, 'write'))]);
  return files.filter(({ group }) => formerGroups.has(group)).map(({ documentId }) => documentId);
}

/** The documentIds of the files or folders in these folders, at any depth. */
async function contentsOf(moves: Move[], uid: string, column: string): Promise<string[]> {
  const folders = moves.filter(({ type }) => type.uid === FOLDER).map(({ id }) => id);
  const paths = await inBatches<number, string>(folders, (batch) =>
    from(tableOf(FOLDER)).whereIn('id', batch).pluck('path')
  );
  return documentsUnder(uid, column, paths);
}

/** Moves the media that belongs with rows that have moved: their files, or a folder's contents. */
export async function takeMediaAlong(moves: Move[]): Promise<Move[]> {
  const [files, folders] = [ownedType(FILE), ownedType(FOLDER)];
  const group = moves[0]?.to.group;
  if (!files || !folders || !group) return [];
  const parent = { versions: await versionsAround(GROUP, [group]) };
  const reown = async (type: OwnedType, documentIds: string[]): Promise<Move[]> => {
    await lockMove(type, unique(documentIds), parent);
    await relink(type, unique(documentIds), parent);
    return derive(type, unique(documentIds));
  };
  const followers = [
    ...(await reown(folders, await contentsOf(moves, FOLDER, 'path'))),
    ...(await reown(files, [
      ...(await contentsOf(moves, FILE, 'folder_path')),
      ...(await filesOnlyOf(moves)),
    ])),
  ];
  if (followers.length > 0 || [files, folders].includes(moves[0].type))
    await liftOutOfForeignFolders(group);
  return followers;
}

/** The rows that sit in a folder of another owner, where one of the two owners is `group`. */
function strays(uid: string, container: string, group: number): Promise<number[]> {
  const { table, sourceColumn, targetColumn } = linkOf(uid, container);
  const [own, around] = [`v.${GROUP_COLUMN}`, `f.${GROUP_COLUMN}`];
  return run(
    from(`${tableOf(uid)} as v`)
      .join(`${table} as l`, `l.${sourceColumn}`, 'v.id')
      .join(`${tableOf(FOLDER)} as f`, 'f.id', `l.${targetColumn}`)
      .where((either) => either.where(own, group).orWhere(around, group))
      .whereRaw('coalesce(??, 0) <> coalesce(??, 0)', [own, around])
      .pluck('v.id')
  );
}

async function unlink(uid: string, container: string, ids: number[]): Promise<void> {
  const { table, sourceColumn } = linkOf(uid, container);
  await run(from(table).whereIn(sourceColumn, ids).delete());
}

async function liftFolder(id: number): Promise<void> {
  const folders = (): ReturnType<typeof from> => from(tableOf(FOLDER));
  const [path] = await run<string[]>(folders().where({ id }).pluck('path'));
  const inside = folders().where({ path }).orWhere('path', 'like', `${path}/%`);
  for (const old of await run<string[]>(inside.pluck('path'))) {
    const lifted = old.slice(path.lastIndexOf('/'));
    await run(folders().where({ path: old }).update({ path: lifted }));
    await run(from(tableOf(FILE)).where({ folder_path: old }).update({ folder_path: lifted }));
  }
  await unlink(FOLDER, 'parent', [id]);
}

export async function liftFiles(ids: number[]): Promise<void> {
  for (const batch of batches(ids)) {
    await unlink(FILE, 'folder', batch);
    await run(from(tableOf(FILE)).whereIn('id', batch).update({ folder_path: '/' }));
  }
}

/** Everything in a folder has the folder's owner, so what no longer does goes to the top level. */
export async function liftOutOfForeignFolders(group: number): Promise<void> {
  if (!ownedType(FOLDER)) return;
  for (const id of await strays(FOLDER, 'parent', group)) await liftFolder(id);
  await liftFiles(await strays(FILE, 'folder', group));
}
