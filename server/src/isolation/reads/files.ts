import { unique } from '../../rules/collections';
import { idsByModel, keyOf } from '../../rules/rows';
import { accountKindOf } from '../../rules/uids';
import { mayFindType } from '../../strapi/app/request';
import { currentReach } from '../caller/reach';
import { currentScope } from '../caller/scope';
import { ownAccounts } from '../directory/own-account';
import { type FileUse, usesOf } from '../media/file-uses';
import { tenantTypes } from '../schema/tenant-links';
import { documentAction } from '../writes/action';
import { byRule } from './by-rule';
import { areAccountsIsolated } from './rules';

/**
 * The way to a file by its id passes none of the entry's routes. So where tenancy
 * leaves a type open, Strapi's permission to read that type decides.
 */
async function readableEntries(uid: string, ids: number[]): Promise<number[]> {
  const scope = currentScope();
  const kind = accountKindOf(uid);
  const isIsolated = kind ? areAccountsIsolated(kind, scope) : tenantTypes().includes(uid);
  if (isIsolated || (await mayFindType(uid))) return byRule(uid, ids, 'read', scope);
  return kind ? ownAccounts(kind, scope) : [];
}

/** A private attribute shows only in the panel, and to the entry's own people. */
export async function withoutPrivate(uses: FileUse[]): Promise<FileUse[]> {
  const scope = currentScope();
  if (scope.caller.kind === 'adminUser') return uses;
  const { grants } = await currentReach();
  return uses.filter(({ isPrivate, entry: { uid, id, organization } }) => {
    const kind = accountKindOf(uid);
    if (kind && ownAccounts(kind, scope).includes(id)) return true;
    return !isPrivate || (organization !== null && grants.has(organization));
  });
}

/** Notes the files of the document that is being written, since the write may delete their use. */
async function noteHeld(uses: FileUse[]): Promise<void> {
  const action = documentAction.get();
  if (!action) return;
  const own = uses.filter(
    ({ entry }) => entry.uid === action.uid && entry.documentId === action.documentId
  );
  const open = new Set(
    await byRule(
      action.uid,
      own.map(({ entry }) => entry.id),
      'read',
      currentScope()
    )
  );
  const files = own.filter(({ entry }) => open.has(entry.id)).map(({ file }) => file);
  action.heldFiles = new Set([...(action.heldFiles ?? []), ...files]);
}

export const isHeld = (file: number): boolean =>
  documentAction.get()?.heldFiles?.has(file) === true;

/** Whoever may read an entry may read the files that it uses. */
export async function readableByUse(files: number[]): Promise<number[]> {
  if (files.every(isHeld)) return files;
  const uses = await withoutPrivate(await usesOf(files.filter((id) => !isHeld(id))));
  await noteHeld(uses);
  const readable = new Set<string>();
  for (const { uid, ids } of idsByModel(uses.map(({ entry }) => entry)))
    for (const id of await readableEntries(uid, ids)) readable.add(keyOf({ uid, id }));
  const shown = uses.filter(({ entry }) => readable.has(keyOf(entry))).map(({ file }) => file);
  return unique([...files.filter(isHeld), ...shown]);
}
