import { extensionPoint } from './extension-point';

/**
 * Checks that run before a write of any type, and before the storage provider changes a file. They
 * come before the app's lifecycle hooks, run for unscoped code too, and may throw.
 */
export const writeChecks = extensionPoint<() => void>();

export function checkAnyWrite(): void {
  for (const check of writeChecks.all()) check();
}
