import { isSystem } from '../context/scope';
import { isWatched } from '../plan/models';

/** While the checks are suspended, tells whether that applies to the running code. */
let isExempt: (() => boolean) | undefined = () => true;
let skipped = false;

/**
 * Lets unscoped code write unchecked: all of it before the tables are ready, and only Strapi's own
 * while Strapi imports. Code that runs for a tenant is always checked.
 */
export function suspendChecks(onlyFor: () => boolean = () => true): void {
  isExempt = onlyFor;
}

/** Tells whether anything was written unchecked, in which case the stored owners need a rebuild. */
export function resumeChecks(): boolean {
  const needsRebuild = skipped;
  isExempt = undefined;
  skipped = false;
  return needsRebuild;
}

export const areOwnersReady = (): boolean => !(isExempt?.() && isSystem());

export function isWriteChecked(uid: string): boolean {
  if (!isWatched(uid)) return false;
  if (areOwnersReady()) return true;
  skipped = true;
  return false;
}
