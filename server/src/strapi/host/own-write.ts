import { createStepSlot } from './context';

const ownWrite = createStepSlot<true>();

/**
 * Marks a write that Strapi carries out. During it, Strapi queries link tables and components, and
 * copies other tenants' links to new versions. The mark is not set in the app's lifecycle hooks.
 */
export const asStrapisWrite = <R>(write: () => R): R =>
  ownWrite.get() ? write() : ownWrite.run(true, write);

export const isInStrapisWrite = (): boolean => ownWrite.get() === true;
