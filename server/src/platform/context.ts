import { AsyncLocalStorage } from 'node:async_hooks';

// Every AsyncLocalStorage adds work to every promise in the process, so all slots share one.
const storage = new AsyncLocalStorage<ReadonlyMap<object, unknown>>();

/** A value that follows one chain of calls through its awaits. */
export interface Slot<T> {
  get(): T | undefined;
  run<R>(value: T | undefined, fn: () => R): R;
}

const strapiOnly = new Set<object>();

export function createSlot<T>(): Slot<T> {
  const slot: Slot<T> = {
    get: () => storage.getStore()?.get(slot) as T | undefined,
    run: (value, fn) => storage.run(new Map(storage.getStore()).set(slot, value), fn),
  };
  return slot;
}

/** A slot that describes a step of Strapi's own work, and is empty in the app's lifecycle hooks. */
export function createStepSlot<T>(): Slot<T> {
  const slot = createSlot<T>();
  strapiOnly.add(slot);
  return slot;
}

export function outsideSteps<R>(fn: () => R): R {
  const store = storage.getStore();
  if (!store) return fn();
  return storage.run(new Map([...store].filter(([slot]) => !strapiOnly.has(slot))), fn);
}

/** Captures every slot now, to run something with them later. */
export function captureContext(): <R>(fn: () => R) => R {
  const store = storage.getStore() ?? new Map();
  return (fn) => storage.run(store, fn);
}
