import { isSystem } from '../context/scope';
import { isWatched } from '../plan/watched';

let suspended = true;
let skipped = false;

/**
 * Before the tables are ready, and while Strapi imports, code outside a request writes unchecked.
 * Requests are always checked.
 */
export function suspendChecks(): void {
  suspended = true;
}

/** Tells whether anything was written unchecked, in which case the stored owners need a rebuild. */
export function resumeChecks(): boolean {
  const needsRebuild = skipped;
  suspended = false;
  skipped = false;
  return needsRebuild;
}

export const areOwnersReady = (): boolean => !suspended || !isSystem();

export function isWriteChecked(uid: string): boolean {
  if (!isWatched(uid)) return false;
  if (areOwnersReady()) return true;
  skipped = true;
  return false;
}
