import { contributesSomewhere, roleToDraft } from '../policy/drafting';
import { isDocumentId } from '../../common/ids';
import { roleOver } from '../context/access';
import type { OwnedType } from '../plan/scoped-types';
import { borrowingOf, isSubmitter } from '../../features/sharing/rules';
import { GROUP, ORGANIZATION } from '../../common/uids';
import { asksForType, currentRequest } from '../../strapi/app/request';
import { describeRoute } from '../../strapi/app/routes';
import { needsLocks } from '../../strapi/database/locks/held';
import {
  assertCopiedNothing,
  DOCUMENT_WRITES,
  type DocumentCall,
} from '../../strapi/hooks/documents';
import {
  assertAdmitted,
  assertMayVisit,
  assertMayWrite,
  assertNotBorrowed,
  assertOpen,
} from '../policy/permit';
import { currentReach } from '../context/reach';
import { currentScope, isSystem } from '../context/scope';
import { assertHasScope } from '../policy/strict';
import { assertOffered, withOwnDefaultLocale } from '../../features/locales/organization-locales';
import { keepingPrivateComponents } from '../../features/organizations/private-components';
import { assertOneOrganization } from '../../features/editors/caller/narrowing';
import { setLoansAside } from '../../features/sharing/in-use';
import { markLent } from '../../features/sharing/marks';
import { crossLinksAt } from '../ownership/cross-links';
import { rememberDependants } from '../ownership/dependants';
import { holdDocuments, holdWithParents } from '../ownership/holds';
import { assertNoCrossLinks } from '../ownership/move';
import { declaredOwners, type Version, versionsOf } from '../ownership/versions';
import { withDefaultStatus } from '../read/default-status';
import { accessibleIds } from '../read/visible';
import { ownedType } from '../plan/registry';
import { type DocumentAction, documentAction } from './action';
import { inTurn } from './in-turn';
import { withSharedLocales } from '../../features/locales/shared-locales';
import { isWriteChecked } from './suspension';
import { noteFilesShownBy } from '../../features/media/text-writes';

/** Whether a single type's route or GraphQL field acts on whichever entry Strapi finds first. */
function takesFirstEntry({ uid, action }: DocumentCall): boolean {
  const request = currentRequest();
  if (!request) return false;
  return action === 'findFirst'
    ? asksForType(request, uid)
    : DOCUMENT_WRITES.includes(action) && describeRoute(request.state.route).uid === uid;
}

/** On a type's own routes a stranger is told why. Elsewhere the type is merely empty for them. */
async function admit(call: DocumentCall): Promise<void> {
  const { uid, action } = call;
  const type = ownedType(uid);
  if (isSystem() || (!type && uid !== GROUP && uid !== ORGANIZATION)) return;
  const reach = await currentReach(currentScope());
  if (type?.single && takesFirstEntry(call)) await assertOneOrganization(uid);
  const recipient = action === 'create' && isSubmitter(type, reach) && reach.named;
  if (DOCUMENT_WRITES.includes(action))
    return recipient ? assertOpen(recipient.state, reach.movedTo) : assertAdmitted(reach);
  const request = currentRequest();
  if (type?.public) currentScope().readsPublic = true;
  if (!reach.refusal || !request || !asksForType(request, uid)) return;
  if (type?.public) assertMayVisit(reach);
  else assertAdmitted(reach);
}

/** Discarding a draft that was never published deletes it. */
async function vetDiscard(type: OwnedType, before: Version[]): Promise<void> {
  const left = await versionsOf(type.uid, [before[0].documentId]);
  if (left.length < before.length) await assertMayWrite(type, before);
}

async function prepare(type: OwnedType, call: DocumentCall, action: DocumentAction): Promise<void> {
  const { documentId, status } = call.params;
  const reach = await currentReach();
  action.submitted = call.action === 'create' && isSubmitter(type, reach);
  if (call.action === 'create' || !isDocumentId(documentId)) return;
  if (call.action === 'clone') {
    if (!needsLocks() && !type.library && !type.inherit) return;
    // Only the platform sees tenants' links to a library's row, and a clone would take them along.
    const seesLoans = type.library && !type.draftAndPublish && reach.everything;
    const sources = await holdDocuments(type, [documentId], seesLoans ? 'replace' : 'change');
    action.borrowed = sources.some((source) => borrowingOf(type, reach, source));
    if (seesLoans) action.afterwards.push(await setLoansAside(type, sources));
    return;
  }

  const replaces = call.action !== 'update' || (type.draftAndPublish && status === 'published');
  const held = await (replaces
    ? holdWithParents(type, [documentId], 'replace')
    : holdDocuments(type, [documentId], 'change'));
  const versions = held.filter((version) => roleOver(reach, version, type.level));
  const borrowed = held.filter((version) => borrowingOf(type, reach, version)).map(({ id }) => id);
  if ((await accessibleIds(type.uid, borrowed)).size > 0) assertNotBorrowed(type, reach, held[0]);
  // A foreign document gets Strapi's own answer for a missing one.
  if (versions.length === 0) return;
  const keepsToDrafts = !replaces || call.action === 'discardDraft';
  await assertMayWrite(type, versions, keepsToDrafts ? roleToDraft(type) : 'member');
  action.owner = versions[0];
  if (call.action === 'publish' && call.params.locale !== '*')
    await assertOffered(type, versions, call.params.locale);
  if (type.library && replaces && !['delete', 'unpublish'].includes(call.action))
    action.afterwards.push(await setLoansAside(type, versions));

  if (call.action === 'discardDraft') {
    action.parentDocumentId = (await declaredOwners(type, [documentId])).get(
      documentId
    )?.parentDocumentId;
    if (contributesSomewhere(reach)) action.afterwards.push(() => vetDiscard(type, versions));
  }
  if (replaces) action.afterwards.push(await rememberDependants(type.uid, [documentId]));
}

/** Strapi copies a clone's one-to-one links by SQL, past the checks of other links. */
async function vetClone(uid: string, result: unknown): Promise<void> {
  const ids = (result as { entries: Array<{ id: number }> }).entries.map(({ id }) => id);
  await assertNoCrossLinks(await crossLinksAt(uid, ids));
}

async function write(call: DocumentCall, params: DocumentCall['params']): Promise<unknown> {
  const { documentId, data } = params;
  const action: DocumentAction = {
    uid: call.uid,
    documentId: call.action !== 'create' && isDocumentId(documentId) ? documentId : undefined,
    cloning: call.action === 'clone',
    copying: false,
    afterwards: [],
  };
  const type = ownedType(call.uid);
  if (type) await prepare(type, call, action);
  const result = await documentAction.run(action, async () => {
    await noteFilesShownBy(data);
    if (action.submitted && type?.draftAndPublish)
      return call.proceed({ ...params, status: 'draft' });
    return call.proceed(params === call.params ? undefined : params);
  });
  if (!action.copying) assertCopiedNothing(call, result);
  if (call.action === 'clone') await vetClone(call.uid, result);
  for (const task of action.afterwards) await task();
  return result;
}

async function handle(call: DocumentCall): Promise<unknown> {
  assertHasScope(call.uid);
  await admit(call);
  if (!DOCUMENT_WRITES.includes(call.action))
    return markLent(call.uid, await withDefaultStatus(call));
  if (!isWriteChecked(call.uid)) return call.proceed();
  return inTurn(
    ownedType(call.uid),
    await withSharedLocales(call.uid, call.params),
    async (params) => write(call, await keepingPrivateComponents(call, params))
  );
}

export const aroundDocument = (call: DocumentCall): Promise<unknown> =>
  withOwnDefaultLocale(call.uid, () => handle(call));
