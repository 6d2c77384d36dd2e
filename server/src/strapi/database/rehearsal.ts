import { outsideSteps } from '../host/context';
import { atomically } from './transactions';

/** Runs `fn` for its result or its refusal, and then undoes all that it wrote. */
async function rehearse<R>(fn: () => Promise<R>): Promise<R> {
  const undo = new Error('Undoing a dry run.');
  let result: R | undefined;
  try {
    // Outside the steps, or the undoing would fail a transaction around it too.
    await outsideSteps(() =>
      atomically(async () => {
        // Outside the steps, `fn` may catch the failure of a part and go on, as it would for real.
        result = await outsideSteps(fn);
        throw undo;
      })
    );
  } catch (error) {
    if (error !== undo) throw error;
  }
  return result as R;
}

export const rehearseIf = <R>(dryRun: boolean | undefined, fn: () => Promise<R>): Promise<R> =>
  dryRun ? rehearse(fn) : fn();
