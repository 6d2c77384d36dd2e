/** A method that `patch` has wrapped. */
export interface Patch {
  name: string;
  method: string;
  /** The object that Strapi calls the method on. Other code can replace that too. */
  findTarget(): any;
  /** The method's successive functions: first Strapi's or the app's, last the outermost patch. */
  layers: unknown[];
  /** The function that was installed as the method when the patch was last called. */
  calledAs?: unknown;
}

const PATCHES = Symbol.for('strapi-plugin-tenancy.patches');

/** The list is kept on the app, where the command's bundle and the tests can read it too. */
export const patchesOf = (strapi: any): Patch[] => (strapi[PATCHES] ??= []);

const currentMethod = ({ findTarget, method }: Patch): unknown => findTarget()?.[method];

/** Whether other code has removed a patch by restoring an earlier function. */
export const isUndone = (patch: Patch): boolean =>
  patch.layers.slice(0, -1).includes(currentMethod(patch));

/**
 * Whether other code has replaced the patched method, and the patch has not been called since. Only
 * a call shows whether the new function wraps the patch or bypasses it.
 */
export const mayBeBypassed = (patch: Patch): boolean =>
  ![patch.layers.at(-1), patch.calledAs].includes(currentMethod(patch));

/** Runs `calls`, and returns the names of the patches that were not called. */
export async function missedBy(patches: Patch[], calls: () => Promise<unknown>): Promise<string[]> {
  for (const patch of patches) patch.calledAs = undefined;
  await calls();
  return patches.filter(({ calledAs }) => !calledAs).map(({ name }) => name);
}
