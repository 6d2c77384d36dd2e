import { perApp } from '../host/host';
import { type Replacement, unsupported, wrap } from '../host/wrap';
import { methodName, type Place } from './places';

/** A patched method, as the self-test finds it. */
export interface Patch {
  place: Place;
  method: string;
  /** What the method has been: first Strapi's function or the app's, last the outermost patch. */
  layers: unknown[];
  /** What the method was when a call last arrived at the patch. */
  calledAs?: unknown;
}

export const patches = perApp(() => new Map<string, Patch>());

/** Wraps a method for as long as the app runs. The self-test checks that it is still in place. */
export function patch(place: Place, method: string, replacement: Replacement): void {
  const name = methodName(place, method);
  const target = place.find();
  if (typeof target?.[method] !== 'function') throw unsupported(`${name} to hook into`);
  const known: Patch = patches().get(name) ?? { place, method, layers: [target[method]] };
  wrap(target, method, (original, ...args) => {
    known.calledAs = target[method];
    return replacement(original, ...args);
  });
  known.layers.push(target[method]);
  patches().set(name, known);
}
