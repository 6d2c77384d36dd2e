import { outsideSteps } from '../host/context';
import { atomically } from './transactions';

/** Runs `fn` to get its result or its error, and then rolls back all that it wrote. */
async function runAndRollBack<R>(fn: () => Promise<R>): Promise<R> {
  const undo = new Error('Undoing a dry run.');
  let result: R | undefined;
  try {
    // As a step of an enclosing write, this rollback would fail that write too.
    await outsideSteps(() =>
      atomically(async () => {
        // This lets `fn` catch a failed write and continue, as it could in a real run.
        result = await outsideSteps(fn);
        throw undo;
      })
    );
  } catch (error) {
    if (error !== undo) throw error;
  }
  return result as R;
}

export const dryRunIf = <R>(dryRun: boolean | undefined, fn: () => Promise<R>): Promise<R> =>
  dryRun ? runAndRollBack(fn) : fn();
