import { currentAccess, loadedAccess } from '../../core/context/current-access';
import { isSystem } from '../../core/context/scope';
import { hasLimits } from '../../core/policy/limits';
import type { Afterwards } from '../../core/write/steps';

/** Runs a step only for a caller with a custom role. Others do not even wait for a promise. */
export function ifLimited<Subject>(
  subject: Subject | undefined,
  step: (subject: Subject) => Promise<Afterwards>
): Promise<Afterwards> | undefined {
  if (!subject || isSystem()) return undefined;
  const loaded = loadedAccess();
  if (loaded) return hasLimits(loaded) ? step(subject) : undefined;
  return currentAccess().then((access) => (hasLimits(access) ? step(subject) : undefined));
}
