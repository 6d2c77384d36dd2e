import { createSlot } from '../app/context';

export const HOOKS = [
  'documents',
  'validator',
  'entity manager',
  'relations',
  'statements',
  'lifecycles',
  'commit',
  'authenticate',
  'input',
] as const;

export type Hook = (typeof HOOKS)[number];

/** Collects the hooks that Strapi calls during the start-up proof. */
export const hookTrace = createSlot<Set<Hook>>();

export function noteHook(hook: Hook): void {
  hookTrace.get()?.add(hook);
}
