import { createStepSlot } from './context';

const ownWrite = createStepSlot<true>();

/**
 * Marks a write that Strapi carries out. Within one, Strapi queries link tables and components, and
 * carries other tenants' links over to new versions. The app's hooks are no part of it.
 */
export const asStrapisWrite = <R>(write: () => R): R =>
  ownWrite.get() ? write() : ownWrite.run(true, write);

export const isInStrapisWrite = (): boolean => ownWrite.get() === true;
