import { createSlot } from '../host/context';
import { perApp } from '../host/host';
import { methodName, type Place } from './places';
import { type Replacement, unsupported, wrap } from '../host/wrap';

/** A patched method, as the start-up proof finds it. */
interface Patch {
  place: Place;
  method: string;
  /** What the method has been: first Strapi's function or the app's, last the outermost patch. */
  layers: unknown[];
  /** What the method was when a call last arrived at the patch. */
  calledAs?: unknown;
}

export const patches = perApp(() => new Map<string, Patch>());

export interface Arrival {
  name: string;
  args: any[];
  withPatch(): any;
  withoutPatch(): any;
}

type Observer = (arrival: Arrival) => unknown;

const observer = createSlot<Observer>();
let observing = false;

/** Hands each call that `fn` makes arrive at a patch to `see`, which decides how it goes on. */
export async function observe<R>(see: Observer, fn: () => Promise<R>): Promise<R> {
  observing = true;
  try {
    return await observer.run(see, fn);
  } finally {
    observing = false;
  }
}

export const isObserved = (): boolean => observing && observer.get() !== undefined;

const observables = new WeakSet<object>();

export const isObservable = (fn: object): boolean => observables.has(fn);

/** Makes a function of the plugin's that Strapi should call visible to the proof. */
export function observable<Args extends unknown[], R>(
  name: string,
  fn: (...args: Args) => R
): (...args: Args) => R {
  const visible = (...args: Args): R => {
    const proceed = (): R => fn(...args);
    const see = observing && observer.get();
    return see ? (see({ name, args, withPatch: proceed, withoutPatch: proceed }) as R) : proceed();
  };
  observables.add(visible);
  return visible;
}

/** Wraps a method for as long as the app runs. Every start then proves that it took effect. */
export function patch(place: Place, method: string, replacement: Replacement): void {
  const name = methodName(place, method);
  const target = place.find();
  if (typeof target?.[method] !== 'function') throw unsupported(`${name} to hook into`);
  const known: Patch = patches().get(name) ?? { place, method, layers: [target[method]] };
  wrap(target, method, (original, ...args) => {
    known.calledAs = target[method];
    const see = observing && observer.get();
    if (!see) return replacement(original, ...args);
    const withPatch = (): unknown => replacement(original, ...args);
    return see({ name, args, withPatch, withoutPatch: () => original(...args) });
  });
  known.layers.push(target[method]);
  patches().set(name, known);
}
