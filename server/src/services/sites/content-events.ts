import { loadedReach } from '../../isolation/caller/reach';
import {
  type EntryOrganization,
  organizationOfEntry,
} from '../../isolation/ownership/entry-organization';
import { ownedType } from '../../isolation/schema/registry';
import { areOwnersReady } from '../../isolation/writes/suspension';
import { isDocumentId } from '../../rules/ids';
import { onlyOrganization } from '../../rules/reach';
import type { OwnedType } from '../../rules/schema/owned-types';
import { cacheTagOf } from '../../rules/sites/cache-keys';
import { FILE } from '../../rules/uids';
import { createSlot } from '../../strapi/app/context';
import { host } from '../../strapi/app/host';
import { hookContentEvents, hookDeletions } from '../../strapi/hooks/content-events';

/** A deletion's event comes after the commit, when the row can no longer say whose it was. */
const deleting = createSlot<{ documentId: string; organization?: EntryOrganization }>();

async function ownerOf(
  type: OwnedType,
  documentId: string
): Promise<EntryOrganization | undefined> {
  const deleted = deleting.get();
  if (deleted?.documentId === documentId) return deleted.organization;
  const reach = loadedReach();
  return (reach && onlyOrganization(reach)) ?? organizationOfEntry(type.uid, documentId);
}

async function describe(type: OwnedType, entry: string): Promise<object> {
  try {
    const owner = await ownerOf(type, entry);
    if (!owner) return { organization: null };
    const { documentId, slug } = owner;
    return { organization: { documentId, slug, cacheTag: cacheTagOf(documentId) } };
  } catch (error) {
    // Nothing awaits these events, so an error would end the process.
    host().log.error(`[tenancy] An event of ${type.uid} lacks its organization: ${String(error)}`);
    return {};
  }
}

/** While the app's migrations run, a type that has just become owned lacks the owner's columns. */
const readyType = (uid: string): OwnedType | undefined =>
  areOwnersReady() ? ownedType(uid) : undefined;

/** Adds `organization` to the events and webhooks of owned entries and files. */
export function addOrganizationToEvents(): void {
  hookContentEvents(FILE, ({ uid, documentId }) => {
    const type = readyType(uid);
    return type && describe(type, documentId);
  });
  hookDeletions(async ({ uid, documentId }, proceed) => {
    const type = readyType(uid);
    if (!type || !isDocumentId(documentId)) return proceed();
    return deleting.run({ documentId, organization: await ownerOf(type, documentId) }, proceed);
  });
}
