import { deleteStored, readStored, writeStored } from '../../strapi/database/store';
import { refusal } from '../../strapi/host/errors';

// A stored mark distinguishes a partly deleted organization from one that is only inactive.

const nameOf = (documentId: string): string => `purge_${documentId}`;

export const markForPurge = (documentId: string): Promise<void> =>
  writeStored(nameOf(documentId), true);

export const unmarkForPurge = (documentId: string): Promise<void> =>
  deleteStored(nameOf(documentId));

export const isBeingPurged = async (documentId: string): Promise<boolean> =>
  Boolean(await readStored(nameOf(documentId)));

export async function assertNotBeingPurged(documentId: string): Promise<void> {
  if (!(await isBeingPurged(documentId))) return;
  throw refusal(
    'PURGE_UNFINISHED',
    'This organization is partly deleted. Purge it again to finish, and import an archive to get it back.'
  );
}

/**
 * The store key for `lastSharedFile`. If two apps share one storage after a `detach`, both store it
 * for the organization and for each library.
 */
export const sharedFilesMark = (documentId: string): string => `shared_files_${documentId}`;

/** The organization's files up to this id may be served by another app too. */
export const lastSharedFile = async (documentId: string): Promise<number> =>
  (await readStored<number>(sharedFilesMark(documentId))) ?? 0;
