import { isDocumentId } from '../../common/ids';
import { isLocalized } from '../../strapi/app/locales';
import { needsLocks } from '../../strapi/database/locks/held';
import { assertCopiedNothing, type DocumentCall } from '../../strapi/hooks/documents';
import { schemaOf } from '../../strapi/host/host';
import { roleOver } from '../context/access';
import { currentReach } from '../context/reach';
import { isSystem } from '../context/scope';
import { crossLinksAt } from '../ownership/cross-links';
import { declaredOwners, type Version, versionsOf } from '../ownership/versions';
import { ownedType } from '../plan/registry';
import { isTenantType } from '../plan/tenant-links';
import { contributesSomewhere, roleToDraft } from '../policy/drafting';
import {
  assertAdmitted,
  assertMayWrite,
  assertNotReadOnly,
  readOnlyReason,
} from '../policy/permit';
import { accessibleIds } from '../read/visible';
import { rememberDependants } from './dependants';
import { assertNoCrossLinks } from './moves';
import type { DocumentWrite } from './state';
import { askSteps } from './steps';
import { type Change, lockForWrite } from './write-locks';

/** Refuses a caller who is no tenant here at all, before Strapi validates their data. */
export async function assertMayWriteHere({ uid, action }: DocumentCall): Promise<void> {
  if (isSystem() || !isTenantType(uid)) return;
  const [type, reach] = [ownedType(uid), await currentReach()];
  const isWelcome =
    type &&
    action === 'create' &&
    (await askSteps((steps) => steps.takesFromStranger?.(type, reach)));
  if (!isWelcome) assertAdmitted(reach);
}

/** Whether it deletes a version of the document, which publishing does too. */
export const replacesVersions = ({
  action,
  willCopy,
}: Pick<DocumentWrite, 'action' | 'willCopy'>): boolean =>
  action !== 'create' && (willCopy || action === 'delete' || action === 'unpublish');

function effectOf(write: DocumentWrite): Change['effect'] {
  if (write.action === 'clone') return 'copies';
  if (replacesVersions(write)) return 'replaces';
  return isLocalized(write.uid) ? 'may add a version' : 'changes';
}

/** Takes all the locks of a Document Service write, before any hook of the app's runs. */
export async function lockDocument({ uid, action, params }: DocumentCall): Promise<DocumentWrite> {
  const documentId =
    action !== 'create' && isDocumentId(params.documentId) ? params.documentId : undefined;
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
  };

  const stored = async (): Promise<Version[]> =>
    (write.versions = await versionsOf(uid, documentId ? [documentId] : []));
  await lockForWrite({
    uid,
    stored: documentId ? stored : undefined,
    data: params.data,
    effect: effectOf(write),
  });
  if (!needsLocks() && ownedType(uid)) await stored();
  return write;
}

/** Refuses a caller who may only read the document. A foreign one gets Strapi's answer for a missing one. */
export async function authorizeDocument(write: DocumentWrite): Promise<void> {
  const type = ownedType(write.uid);
  if (!type || write.action === 'clone') return;
  const reach = await currentReach();
  const readOnly = write.versions.filter((version) => readOnlyReason(type, reach, version));
  if (
    (
      await accessibleIds(
        type.uid,
        readOnly.map(({ id }) => id)
      )
    ).size > 0
  )
    assertNotReadOnly(type, reach, readOnly[0]);
  const own = write.versions.filter((version) => roleOver(reach, version, type.level));
  if (own.length === 0) return;

  const keepsToDrafts = !replacesVersions(write) || write.action === 'discardDraft';
  await assertMayWrite(type, own, keepsToDrafts ? roleToDraft(type) : 'member');
  write.owner = own[0];
}

/** Deleting a version deletes its links, also those that decide owners. The result puts them back. */
export async function rememberParentAndDependants(
  write: DocumentWrite
): Promise<(() => Promise<void>) | undefined> {
  const [type, { documentId }] = [ownedType(write.uid), write];
  if (!type || !documentId || !write.owner || !replacesVersions(write)) return undefined;
  if (write.action === 'discardDraft')
    write.parentDocumentId = (await declaredOwners(type, [documentId])).get(
      documentId
    )?.parentDocumentId;
  return rememberDependants(type.uid, [documentId]);
}

export async function checkWrittenDocument(write: DocumentWrite, result: unknown): Promise<void> {
  const { uid, action, versions, owner } = write;
  if (!write.copying) assertCopiedNothing(action, result);
  if (action === 'clone') {
    // Strapi copies a clone's one-to-one links by SQL, past the checks of other links.
    const ids = (result as { entries: Array<{ id: number }> }).entries.map(({ id }) => id);
    await assertNoCrossLinks(await crossLinksAt(uid, ids));
  }
  const type = ownedType(uid);
  if (action === 'discardDraft' && type && owner && contributesSomewhere(await currentReach())) {
    // Discarding a draft that was never published deletes it, which a contributor may not.
    const left = await versionsOf(uid, [versions[0].documentId]);
    if (left.length < versions.length) await assertMayWrite(type, [owner]);
  }
}
