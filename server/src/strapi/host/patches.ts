/** A method that `patch` has wrapped. */
export interface Patch {
  name: string;
  method: string;
  /** The object that Strapi calls the method on. Other code can replace that too. */
  findTarget(): any;
  /** What the method has been: first Strapi's function or the app's, last the outermost patch. */
  layers: unknown[];
  /** What the method was when a call last arrived at the patch. */
  calledAs?: unknown;
}

const PATCHES = Symbol.for('strapi-plugin-tenancy.patches');

/** The list is kept on the app, where the command's bundle and the tests can read it too. */
export const patchesOf = (strapi: any): Patch[] => (strapi[PATCHES] ??= []);

const currentMethod = ({ findTarget, method }: Patch): unknown => findTarget()?.[method];

/** Whether the method is again a function that it was before a patch. */
export const isUndone = (patch: Patch): boolean =>
  patch.layers.slice(0, -1).includes(currentMethod(patch));

/**
 * Whether other code has put a function of its own in the patch's place, and no call has come
 * through it. Only a call tells a wrapper from a replacement that leaves the patch out.
 */
export const mayBeBypassed = (patch: Patch): boolean =>
  ![patch.layers.at(-1), patch.calledAs].includes(currentMethod(patch));

/** Runs `calls`, and gives the names of those patches at which none of them arrived. */
export async function missedBy(patches: Patch[], calls: () => Promise<unknown>): Promise<string[]> {
  for (const patch of patches) patch.calledAs = undefined;
  await calls();
  return patches.filter(({ calledAs }) => !calledAs).map(({ name }) => name);
}
