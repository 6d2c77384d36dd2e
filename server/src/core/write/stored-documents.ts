import { isRecord } from '../../common/collections';
import { isDocumentId } from '../../common/ids';
import type { WriteAction } from '../../common/roles';
import { isLocalized } from '../../strapi/app/locales';
import { needsLocks } from '../../strapi/database/locks/taken';
import { schemaOf } from '../../strapi/host/host';
import { assertCopiedNothing, type DocumentCall } from '../../strapi/patches/documents';
import { roleOver } from '../context/access';
import { currentAccess } from '../context/current-access';
import { isSystem } from '../context/scope';
import { crossLinksAt } from '../ownership/cross-links';
import { declaredOwners, type Version, versionsOf } from '../ownership/versions';
import { scopedType } from '../plan/registry';
import { isTenantType } from '../plan/tenant-links';
import {
  assertIsTenant,
  assertMayWrite,
  assertNotReadOnly,
  readOnlyReason,
} from '../policy/authorize';
import { contributesSomewhere } from '../policy/drafting';
import { accessibleIds } from '../read/visible';
import { rememberDependants } from './dependants';
import { assertNoCrossLinks } from './moves';
import { lockNewVersion } from './query-locks';
import { type DocumentWrite, hasMovedEntries } from './state';
import { type Afterwards, askSteps } from './steps';
import { type Change, lockForWrite } from './write-locks';

/** Refuses a visitor or a non-member who may not submit, before Strapi validates the data. */
export async function assertMayWriteHere({ uid, action }: DocumentCall): Promise<void> {
  if (isSystem() || !isTenantType(uid)) return;
  const [type, access] = [scopedType(uid), await currentAccess()];
  const acceptsNonMember =
    type &&
    action === 'create' &&
    (await askSteps((steps) => steps.takesFromStranger?.(type, access)));
  if (!acceptsNonMember) assertIsTenant(access);
}

/** Whether the write deletes a version of the document, as publishing also does. */
const replacesVersions = ({
  action,
  willCopy,
}: Pick<DocumentWrite, 'action' | 'willCopy'>): boolean =>
  action !== 'create' && (willCopy || action === 'delete' || action === 'unpublish');

function actionOf(write: DocumentWrite): WriteAction {
  if (write.action === 'delete') return 'delete';
  return replacesVersions(write) && write.action !== 'discardDraft' ? 'publish' : 'update';
}

function effectOf(write: DocumentWrite): Change['effect'] {
  if (write.action === 'clone') return 'copies';
  if (replacesVersions(write)) return 'replaces';
  return isLocalized(write.uid) ? 'may add a version' : 'changes';
}

/** Locks the documents of a Document Service write, before any of the app's lifecycle hooks. */
export async function lockDocument({ uid, action, params }: DocumentCall): Promise<DocumentWrite> {
  const documentId =
    action !== 'create' && isDocumentId(params.documentId) ? params.documentId : undefined;
  const data = isRecord(params.data) ? params.data : {};
  const savesAsPublished =
    ['create', 'update'].includes(action) &&
    params.status === 'published' &&
    !!schemaOf(uid)?.options?.draftAndPublish;
  const willCopy = savesAsPublished || ['publish', 'discardDraft'].includes(action);
  const write: DocumentWrite = {
    uid,
    action,
    documentId,
    willCopy,
    copying: false,
    versions: [],
    isLocked: true,
    sentFields: Object.keys(data),
  };

  const stored = async (): Promise<Version[]> =>
    (write.versions = await versionsOf(uid, documentId ? [documentId] : []));
  const type = scopedType(uid);
  // A create whose data has a documentId may add a version to a document that exists.
  if (type && action === 'create' && isDocumentId(data.documentId))
    await lockNewVersion(type, [data.documentId], data);
  else
    await lockForWrite({
      uid,
      stored: documentId ? stored : undefined,
      data,
      effect: effectOf(write),
    });
  if (type && !needsLocks()) await stored();
  return write;
}

/**
 * Refuses a caller who may only read the document. Another tenant's document is not refused here:
 * Strapi does not find it, and answers as it does for a missing one.
 */
export async function authorizeDocument(write: DocumentWrite): Promise<void> {
  const type = scopedType(write.uid);
  if (!type || write.action === 'clone') return;
  const access = await currentAccess();
  const readOnly = write.versions.filter((version) => readOnlyReason(type, access, version));
  if (
    (
      await accessibleIds(
        type.uid,
        readOnly.map(({ id }) => id)
      )
    ).size > 0
  )
    assertNotReadOnly(type, access, readOnly[0]);
  const own = write.versions.filter((version) => roleOver(access, version, type.level));
  if (own.length === 0) return;

  await assertMayWrite(type, own, actionOf(write));
  write.owner = own[0];
}

/**
 * Deleting a version deletes its links, including those that decide owning groups. This remembers
 * the document's parent and dependants. The returned task links the dependants again.
 */
export async function rememberParentAndDependants(write: DocumentWrite): Promise<Afterwards> {
  const type = scopedType(write.uid);
  if (!type || !(write.willCopy || replacesVersions(write))) return undefined;
  const stored = write.documentId && write.owner ? [write.documentId] : [];
  if (write.action === 'discardDraft')
    [write.parentDocumentId] = [...(await declaredOwners(type, stored)).values()].map(
      (row) => row.parentDocumentId
    );
  const linkDependants = await rememberDependants(type.uid, stored);
  // A save can take over further dependants before it publishes.
  return (result) => {
    const saved = isRecord(result) && write.copying && hasMovedEntries() ? [result.documentId] : [];
    return linkDependants(saved.filter(isDocumentId));
  };
}

export async function checkWrittenDocument(write: DocumentWrite, result: unknown): Promise<void> {
  const { uid, action, versions, owner } = write;
  if (!write.copying) assertCopiedNothing(action, result);
  if (action === 'clone') {
    // Strapi copies a clone's one-to-one links by SQL, which skips the usual link checks.
    const ids = (result as { entries: Array<{ id: number }> }).entries.map(({ id }) => id);
    await assertNoCrossLinks(await crossLinksAt(uid, ids));
  }
  const type = scopedType(uid);
  if (action === 'discardDraft' && type && owner && contributesSomewhere(await currentAccess())) {
    // Discarding a draft that was never published deletes it, which a contributor may not do.
    const left = await versionsOf(uid, [versions[0].documentId]);
    if (left.length < versions.length) await assertMayWrite(type, [owner], 'delete');
  }
}
