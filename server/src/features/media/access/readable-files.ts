import { unique } from '../../../common/collections';
import { idsByModel, keyOf, rowKeys } from '../../../common/rows';
import { accountKindOf, FILE } from '../../../common/uids';
import { currentAccess } from '../../../core/context/current-access';
import { ownAccounts } from '../../../core/context/own-account';
import { currentScope } from '../../../core/context/scope';
import { ownersOf } from '../../../core/ownership/entry-owners';
import { isTenantType } from '../../../core/plan/tenant-links';
import { areAccountsIsolated } from '../../../core/policy/rule';
import { byRule } from '../../../core/read/by-rule';
import { type DocumentWrite, documentWrite } from '../../../core/write/state';
import { mayFindType } from '../../../strapi/app/request';
import { isSubmission } from '../../sharing/submissions';
import { withoutWithheld } from '../addresses/withheld';
import { type FileUse, usesOf } from '../ownership/file-uses';
import { sentByCaller } from '../uploads/visitors';

/**
 * The way to a file by its id passes none of the entry's routes. So where tenancy
 * leaves a type open, Strapi's permission to read that type decides.
 */
async function readableEntries(uid: string, ids: number[]): Promise<number[]> {
  const scope = currentScope();
  const kind = accountKindOf(uid);
  const isIsolated = kind ? areAccountsIsolated(kind, scope) : isTenantType(uid);
  if (isIsolated || (await mayFindType(uid))) return byRule(uid, ids, 'read', scope);
  return kind ? ownAccounts(kind, scope) : [];
}

/** Those of these files that are no tenant's, and were none's before a purge. */
export async function platformsAmong(files: number[]): Promise<number[]> {
  const owners = [...(await ownersOf(rowKeys(FILE, files))).values()];
  return withoutWithheld(
    owners.filter(({ organization }) => organization === null).map(({ id }) => id)
  );
}

/**
 * A private attribute shows its file to the entry's own people, and in the panel. All tenants'
 * editors open a shared entry, so there it shows only a file that is no tenant's.
 */
export async function withoutPrivate(uses: FileUse[]): Promise<FileUse[]> {
  const scope = currentScope();
  const inPanel = scope.caller.kind === 'adminUser';
  const doubtful = uses.filter(({ isPrivate }) => inPanel && isPrivate);
  const platforms = new Set(await platformsAmong(doubtful.map(({ file }) => file)));
  const { grants } = await currentAccess();
  return uses.filter(({ file, isPrivate, entry: { uid, id, organization } }) => {
    if (inPanel && (isTenantType(uid) || platforms.has(file))) return true;
    const kind = accountKindOf(uid);
    if (kind && ownAccounts(kind, scope).includes(id)) return true;
    return !isPrivate || (organization !== null && grants.has(organization));
  });
}

/** Notes the files of the document that is being written, since the write may delete their use. */
async function noteUsedByDocument(uses: FileUse[]): Promise<void> {
  const document = documentWrite.get();
  if (!document) return;
  const own = uses.filter(
    ({ entry }) => entry.uid === document.uid && entry.documentId === document.documentId
  );
  const open = new Set(
    await byRule(
      document.uid,
      own.map(({ entry }) => entry.id),
      'read',
      currentScope()
    )
  );
  const files = own.filter(({ entry }) => open.has(entry.id)).map(({ file }) => file);
  keep(document, files);
}

/** A submission takes the files that its sender has uploaded, and that nothing uses yet. */
async function noteSent(files: number[], uses: FileUse[]): Promise<void> {
  const document = documentWrite.get();
  if (!document || !isSubmission(document)) return;
  const used = new Set(uses.map(({ file }) => file));
  const sent = await sentByCaller(files.filter((id) => !used.has(id)));
  keep(document, sent);
}

/** Others' files that a document uses, as far as its write has come across them. */
const filesInUse = new WeakMap<object, Set<number>>();

function keep(document: DocumentWrite, files: number[]): void {
  filesInUse.set(document, new Set([...(filesInUse.get(document) ?? []), ...files]));
}

export const isUsedByDocument = (file: number): boolean =>
  filesInUse.get(documentWrite.get() ?? {})?.has(file) === true;

/** Whoever may read an entry may read the files that it uses. */
export async function readableByUse(files: number[]): Promise<number[]> {
  if (files.every(isUsedByDocument)) return files;
  const all = await usesOf(files.filter((id) => !isUsedByDocument(id)));
  await noteSent(files, all);
  const uses = await withoutPrivate(all);
  await noteUsedByDocument(uses);
  const readable = new Set<string>();
  for (const { uid, ids } of idsByModel(uses.map(({ entry }) => entry)))
    for (const id of await readableEntries(uid, ids)) readable.add(keyOf({ uid, id }));
  const shown = uses.filter(({ entry }) => readable.has(keyOf(entry))).map(({ file }) => file);
  return unique([...files.filter(isUsedByDocument), ...shown]);
}
