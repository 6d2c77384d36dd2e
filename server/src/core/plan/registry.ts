import type { TypeClasses } from './declarations';
import type { ScopedType } from './scoped-types';

let types: TypeClasses = { scoped: new Map(), platform: new Set() };

/** Set once at start-up, from the schemas and routers. */
export function setTypes(classes: TypeClasses): void {
  types = classes;
}

export const scopedType = (uid: unknown): ScopedType | undefined => types.scoped.get(uid as string);

/** Parents come before the types that depend on them. */
export const scopedTypes = (): ScopedType[] => [...types.scoped.values()];

/** The types whose owning group is decided by a relation to `uid`. */
export const dependantsOf = (uid: string): ScopedType[] =>
  scopedTypes().filter((type) => type.parent === uid);

/** Whether a type says neither that it is scoped nor that it is shared. */
export const isPlatformType = (uid: string): boolean => types.platform.has(uid);

export const platformTypes = (): string[] => [...types.platform].sort();
