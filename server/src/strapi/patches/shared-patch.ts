import { perApp } from '../host/host';

/**
 * For a method that several features need to patch. Returns a function that adds a step. Adding the
 * first step calls `install`, so the method is patched once, and only in an app that needs it.
 */
export function sharedPatch<Step>(install: (steps: readonly Step[]) => void): (step: Step) => void {
  const steps = perApp(() => {
    const added: Step[] = [];
    install(added);
    return added;
  });
  return (step) => void steps().push(step);
}
