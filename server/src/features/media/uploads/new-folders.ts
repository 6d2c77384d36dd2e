import { FOLDER } from '../../../common/uids';
import { currentAccess } from '../../../core/context/current-access';
import { isSystem } from '../../../core/context/scope';
import type { Write } from '../../../core/write/state';
import type { Afterwards, WriteSteps } from '../../../core/write/steps';
import type { Data } from '../../../strapi/app/entries';
import { createFolder } from '../../../strapi/app/stored-files';
import { GROUP_COLUMN } from '../../../strapi/database/owner-columns';
import { countOf, from, type Query, run, tableOf } from '../../../strapi/database/sql';
import type { RelationWrite } from '../../../strapi/patches/calls';
import type { UploadRef } from '../../../strapi/patches/upload';
import { nextPathId, pathsOf } from '../ownership/folder-tree';
import { folderNamedIn } from '../ownership/folders';
import { assertMayAddTo, authorizeUpload } from './uploads';
import { uploadsAsVisitor } from './visitors';

// A folder's `pathId` is unique among all tenants. Strapi takes one more than the highest that the
// caller can see, without a lock. So a new folder is inserted without a number, and gets one as the
// last step of its write. Nobody then waits for an organization while holding up other tenants.

const API_FOLDER_NAME = 'API Uploads';

/** Marks the data of a group's folder for uploads through the content API, of which it needs only one. */
const IS_API_FOLDER = Symbol('API folder');

class ApiFolderExists extends Error {}

const folders = (): Query => from(tableOf(FOLDER));

const apiFoldersOf = (group: number): Query =>
  folders().where({ name: API_FOLDER_NAME, [GROUP_COLUMN]: group });

/** Unscoped code keeps the number that it asks for, if that is free, since a script may count on it. */
async function numberFolder(id: number, data: Data, parent: number | undefined): Promise<void> {
  const next = await nextPathId();
  const isKept =
    isSystem() &&
    typeof data.pathId === 'number' &&
    (await countOf(folders().where({ path_id: data.pathId }))) === 0;
  // The parent may have moved since Strapi read its path.
  const [above = ''] = await pathsOf(parent ? [parent] : []);
  const pathId = isKept ? data.pathId : next;
  const path = isKept && !parent ? data.path : `${above}/${pathId}`;
  await run(folders().where({ id }).update({ path_id: pathId, path }));
}

async function placeNewFolder({ id, data }: RelationWrite): Promise<Afterwards> {
  const parent = folderNamedIn(FOLDER, data)?.id;
  await assertMayAddTo(parent);
  return async () => {
    await numberFolder(id, data, parent);
    // With the numbers locked, the folder of another request is either committed or comes later.
    if (IS_API_FOLDER in data && (await countOf(apiFoldersOf(data.userGroup as number))) > 1)
      throw new ApiFolderExists();
  };
}

const createsFolder = ({ uid, query }: Write): boolean =>
  uid === FOLDER && query?.method === 'create';

export const newFolderSteps: WriteSteps = {
  statement({ data }, write) {
    if (createsFolder(write)) Object.assign(data[0], { pathId: null, path: null });
    return undefined;
  },
  relations: (relations, _, write) =>
    createsFolder(write) ? placeNewFolder(relations) : undefined,
};

/** Strapi keeps one folder for all uploads through the API. Each group needs its own. */
export async function apiUploadFolder(
  ref: UploadRef | undefined,
  shared: () => Promise<unknown>
): Promise<unknown> {
  const parent = await authorizeUpload(undefined, ref);
  // A visitor reads no folder, and a tenant's file without an owner goes into none.
  if (!parent || (await uploadsAsVisitor()))
    return (await currentAccess()).everything ? shared() : { id: null };
  const group = parent.versions[0].id;
  const find = (): Promise<unknown> => run(apiFoldersOf(group).first('id').orderBy('id'));
  try {
    return (
      (await find()) ??
      (await createFolder({ name: API_FOLDER_NAME, userGroup: group, [IS_API_FOLDER]: true }))
    );
  } catch (error) {
    if (error instanceof ApiFolderExists) return find();
    throw error;
  }
}
