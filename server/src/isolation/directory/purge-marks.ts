import { PLUGIN_ID } from '../../rules/uids';
import { refusal } from '../../strapi/app/errors';
import { host } from '../../strapi/app/host';

// A mark tells an organization that is half deleted from one that is merely inactive.

const keyOf = (documentId: string): { type: string; name: string; key: string } => ({
  type: 'plugin',
  name: PLUGIN_ID,
  key: `purge_${documentId}`,
});

export const markForPurge = (documentId: string): Promise<void> =>
  host().store.set({ ...keyOf(documentId), value: true });

export const unmarkForPurge = (documentId: string): Promise<void> =>
  host().store.delete(keyOf(documentId));

export const isBeingPurged = async (documentId: string): Promise<boolean> =>
  Boolean(await host().store.get(keyOf(documentId)));

export async function assertNotBeingPurged(documentId: string): Promise<void> {
  if (!(await isBeingPurged(documentId))) return;
  throw refusal(
    'PURGE_UNFINISHED',
    'This organization is partly deleted. Purge it again to finish, and import an archive to get it back.'
  );
}
