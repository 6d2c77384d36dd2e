import { batches, groupBy, unique } from '../../rules/collections';
import type { OwnedType } from '../../rules/schema/owned-types';
import { FILE, FOLDER, GROUP } from '../../rules/uids';
import { linkOf } from '../../strapi/database/links';
import { GROUP_COLUMN } from '../../strapi/database/owner-columns';
import { from, isAmong, quote, run, selectRows, tableOf } from '../../strapi/database/sql';
import { derive, type Move } from '../ownership/derive';
import { relink } from '../ownership/relink';
import { inBatches, versionsAround } from '../ownership/versions';
import { accessibleIds } from '../reads/visible';
import { linkPaths, pathSql } from '../schema/link-paths';
import { ownedType } from '../schema/registry';
import { documentsUnder } from './folders';

interface Use {
  /** The row of Strapi's table of media links. */
  link: number;
  file: number;
}

async function usesBy(moves: Move[]): Promise<Use[]> {
  const { table } = linkOf(FILE, 'related');
  const uses: Use[][] = [];
  for (const path of linkPaths().filter(({ steps }) => steps.at(-1)?.link.table === table)) {
    const { from: tables, end } = pathSql(path);
    const ids = moves.filter(({ type }) => type.uid === path.root).map(({ id }) => id);
    const columns = `${quote(`l${path.steps.length - 1}.id`)} as link, ${end} as file`;
    for (const batch of batches(ids)) {
      uses.push(
        await selectRows(`select ${columns} from ${tables} where ${isAmong('s.id', batch)}`, [])
      );
    }
  }
  return uses.flat();
}

/** The documentIds of the files that had the same owner as these rows, and that nothing else uses. */
async function filesOnlyOf(moves: Move[]): Promise<string[]> {
  const uses = await usesBy(moves);
  const own = new Set(uses.map(({ link }) => link));
  const { table, sourceColumn } = linkOf(FILE, 'related');
  const all = await inBatches<number, Use>(unique(uses.map(({ file }) => file)), (batch) =>
    from(table).select({ link: 'id', file: sourceColumn }).whereIn(sourceColumn, batch)
  );
  const unshared = [...groupBy(all, ({ file }) => file)]
    .filter(([, links]) => links.every(({ link }) => own.has(link)))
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

/** Everything in a folder has the folder's owner, so what no longer does goes to the top level. */
export async function liftOutOfForeignFolders(group: number): Promise<void> {
  if (!ownedType(FOLDER)) return;
  for (const id of await strays(FOLDER, 'parent', group)) await liftFolder(id);
  for (const batch of batches(await strays(FILE, 'folder', group))) {
    await unlink(FILE, 'folder', batch);
    await run(from(tableOf(FILE)).whereIn('id', batch).update({ folder_path: '/' }));
  }
}
