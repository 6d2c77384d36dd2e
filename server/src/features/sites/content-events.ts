import { subjectOf } from '../../common/event-subject';
import { isDocumentId } from '../../common/ids';
import type { Owner } from '../../common/owner';
import { ORGANIZATION } from '../../common/uids';
import { onlyOrganization } from '../../core/context/access';
import { loadedAccess } from '../../core/context/current-access';
import { selectVersions } from '../../core/ownership/versions';
import { scopedType } from '../../core/plan/registry';
import type { ScopedType } from '../../core/plan/scoped-types';
import { areOwnersReady } from '../../core/write/suspension';
import { sendsWebhooks } from '../../strapi/app/webhooks';
import { ORGANIZATION_COLUMN } from '../../strapi/database/owner-columns';
import { run, tableOf } from '../../strapi/database/sql';
import { createSlot } from '../../strapi/host/context';
import { host, perApp } from '../../strapi/host/host';
import { aroundDocumentDeletions, patchContentEvents } from '../../strapi/patches/content-events';
import { cacheTagOf } from '../scope/cache-keys';

/** An entry's owning group and organization. `key` and `slug` identify the organization. */
type NamedOwner = Owner & { key: string; slug: string | null };

/**
 * A deletion's event comes after the commit, when the row is gone, so its organization and owning
 * group are looked up beforehand and kept here.
 */
const deleting = createSlot<{ documentId: string; owner?: NamedOwner }>();

const owners = new WeakMap<object, Owner>();

/** The entry's owning group when the event was emitted. It may have changed when a webhook runs. */
export const ownerInEvent = (payload: object): Owner | undefined => owners.get(payload);

const listeners = perApp(() => ({ added: false }));

/** Makes this process look up the owning group for every later content event. */
export function noteGroupListener(): void {
  listeners().added = true;
}

const storedOwner = (uid: string, documentId: string): Promise<NamedOwner | undefined> =>
  run(
    selectVersions(uid)
      .join(`${tableOf(ORGANIZATION)} as o`, 'o.id', `v.${ORGANIZATION_COLUMN}`)
      .where('v.document_id', documentId)
      .first({ key: 'o.document_id', slug: 'o.slug' })
  );

/**
 * The caller's only organization. This needs no query, but does not give the group. It is not used
 * for types that accept submissions, because those may belong to another organization.
 */
function callersOrganization(type: ScopedType): NamedOwner | undefined {
  const access = type.submissions ? undefined : loadedAccess();
  const own = access && onlyOrganization(access);
  return own && { group: null, organization: own.id, key: own.documentId, slug: own.slug };
}

async function ownerOf(type: ScopedType, documentId: string): Promise<NamedOwner | undefined> {
  const deleted = deleting.get();
  if (deleted?.documentId === documentId) return deleted.owner;
  const own = callersOrganization(type);
  // Only a webhook, or a listener that a request has added, needs to know the group.
  if (own && !sendsWebhooks() && !listeners().added) return own;
  return (await storedOwner(type.uid, documentId)) ?? own;
}

async function describe(type: ScopedType, entry: string, payload: object): Promise<object> {
  try {
    const owner = await ownerOf(type, entry);
    if (!owner) return { ...payload, organization: null };
    const { key: documentId, slug } = owner;
    const organization = { documentId, slug, cacheTag: cacheTagOf(documentId) };
    const described = { ...payload, organization };
    owners.set(described, owner);
    return described;
  } catch (error) {
    // Nothing awaits these events, so an error would end the process.
    host().log.error(`[tenancy] An event of ${type.uid} lacks its organization: ${String(error)}`);
    return payload;
  }
}

/** While the app's migrations run, a type that has just become scoped has no owner columns yet. */
const readyType = (uid: string): ScopedType | undefined =>
  areOwnersReady() ? scopedType(uid) : undefined;

/** Adds `organization` to the events and webhooks of scoped entries, files and folders. */
export function addOrganizationToEvents(): void {
  patchContentEvents((event, payload) => {
    const subject = subjectOf(event, payload);
    const [type, documentId] = [subject && readyType(subject.uid), subject?.row.documentId];
    return type && isDocumentId(documentId) ? describe(type, documentId, payload) : undefined;
  });
  aroundDocumentDeletions(async ({ uid, documentId }, proceed) => {
    const type = readyType(uid);
    if (!type || !isDocumentId(documentId)) return proceed();
    return deleting.run({ documentId, owner: await ownerOf(type, documentId) }, proceed);
  });
}
