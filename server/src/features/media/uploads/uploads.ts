import { toRowId } from '../../../common/ids';
import type { Role } from '../../../common/roles';
import { FILE, FOLDER } from '../../../common/uids';
import { isJustSubmitted } from '../../../core/context/own-rows';
import { currentReach } from '../../../core/context/reach';
import type { Parent } from '../../../core/ownership/relink';
import { versionsAround } from '../../../core/ownership/versions';
import { ownedType } from '../../../core/plan/registry';
import { roleToAdd } from '../../../core/policy/drafting';
import { assertAdmitted, assertMayWrite } from '../../../core/policy/permit';
import { accessibleIds } from '../../../core/read/visible';
import { readHeld } from '../../../core/write/locks';
import { firstParent } from '../../../core/write/parents';
import { newWrite } from '../../../core/write/state';
import { vetLink } from '../../../core/write/vet-link';
import { createFolder } from '../../../strapi/app/stored-files';
import { linkOf } from '../../../strapi/database/links';
import type { Hold } from '../../../strapi/database/locks/rows';
import { lockApp } from '../../../strapi/database/locks/turns';
import { GROUP_COLUMN } from '../../../strapi/database/owner-columns';
import { from, run, tableOf } from '../../../strapi/database/sql';
import { atomically } from '../../../strapi/database/transactions';
import type { Upload } from '../../../strapi/hooks/upload';
import { refusal } from '../../../strapi/host/errors';
import { admitsSubmission, assertSubmitsNoPrivate } from '../../sharing/submissions';
import { uploadsAsVisitor } from './visitors';

const API_FOLDER_NAME = 'API Uploads';

/** The given ids as numbers, if the caller may write every one. Missing and foreign are alike. */
export async function requireWritable(
  uid: string,
  sent: unknown[],
  hold: Hold = 'use',
  needed?: Role
): Promise<number[]> {
  const type = ownedType(uid);
  const ids = sent.flatMap((id) => toRowId(id) ?? []);
  if (!type || (await currentReach()).everything) return ids;
  const visible = await accessibleIds(uid, ids);
  if (ids.length < sent.length || !ids.every((id) => visible.has(id))) {
    throw refusal(
      'NOT_FOUND',
      `There is no ${uid === FILE ? 'file' : 'folder'} with this id that you reach. Check the id.`
    );
  }
  await assertMayWrite(
    type,
    await atomically(() => readHeld(uid, hold, () => versionsAround(uid, ids))),
    needed
  );
  return ids;
}

export async function assertMayAddTo(folder: unknown): Promise<void> {
  if (folder) await requireWritable(FOLDER, [folder], 'use', 'contributor');
}

/** Nothing tells who sent a submission once its request is over, so then it takes no more files. */
async function vetVisitorsRef({ __type, id, __pivot }: NonNullable<Upload['ref']>): Promise<void> {
  const [uid, field] = [String(__type), String(__pivot.field)];
  if (!ownedType(uid)?.submissions || !(await uploadsAsVisitor())) return;
  if (isJustSubmitted({ uid, id: toRowId(id) ?? 0 }))
    return assertSubmitsNoPrivate(uid, { [field]: [] });
  throw refusal(
    'LINK_NOT_FOUND',
    'A submission takes no files after the request that created it. Upload the file first, without "ref", "refId" and "field", and then give its id in the submission.'
  );
}

/** The group that an uploaded file will belong to. Refuses what creating its row would refuse. */
export function vetUpload(folder: unknown, ref: Upload['ref']): Promise<Parent | null> {
  return atomically(async () => {
    const type = ownedType(FILE);
    const reach = await currentReach();
    if (type && !(await uploadsAsVisitor())) assertAdmitted(reach);
    await assertMayAddTo(folder);
    if (ref) await vetVisitorsRef(ref);
    if (ref && !reach.everything) await vetLink(linkOf(FILE, 'related'), undefined, { set: [ref] });
    const parent = type ? await firstParent(newWrite(FILE), type, { folder, related: ref }) : null;
    if (type && parent && !(await admitsSubmission(type, parent, null)))
      await assertMayWrite(type, parent.versions, roleToAdd(type));
    return parent;
  });
}

export async function beforeUpload({ folders, ref }: Upload): Promise<void> {
  for (const folder of new Set(folders)) await vetUpload(folder, ref);
}

/** Strapi keeps one folder for all uploads through the API. Each group needs its own. */
export async function apiUploadFolder(
  upload: Upload | undefined,
  proceed: () => Promise<unknown>
): Promise<unknown> {
  const parent = ownedType(FILE) ? await vetUpload(undefined, upload?.ref) : null;
  // A visitor reads no folder, and a tenant's file without an owner goes into none.
  if (!parent || (await uploadsAsVisitor()))
    return ownedType(FILE) && !(await currentReach()).everything ? { id: null } : proceed();
  const group = parent.versions[0].id;
  const find = async (): Promise<unknown> =>
    run(
      from(tableOf(FOLDER))
        .first('id')
        .where({ name: API_FOLDER_NAME, [GROUP_COLUMN]: group })
        .orderBy('id')
    );
  return (
    (await find()) ??
    atomically(async () => {
      await lockApp();
      return (await find()) ?? createFolder({ name: API_FOLDER_NAME, userGroup: group });
    })
  );
}
