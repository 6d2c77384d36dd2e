import { groupBy, unique } from '../../rules/collections';
import { allModels, perApp, schemaOf } from './host';

/** The components that an attribute holds, if it is a component or a dynamic zone. */
export function componentsOf(uid: string, attribute: string): string[] {
  const { component, components = [] } = schemaOf(uid)?.attributes[attribute] ?? {};
  return component ? [component] : components;
}

const heldBy = (uid: string): string[] =>
  unique(Object.keys(schemaOf(uid)?.attributes ?? {}).flatMap((name) => componentsOf(uid, name)));

/** All that `step` leads to from `start`, in one step or several. */
function reachable(start: string, step: (uid: string) => string[]): string[] {
  const found = new Set(step(start));
  for (const uid of found) for (const next of step(uid)) found.add(next);
  return [...found];
}

const graph = perApp(() => {
  const models = allModels();
  const edges = models.flatMap((holder) => heldBy(holder).map((held) => ({ holder, held })));
  const [down, up] = [groupBy(edges, (edge) => edge.holder), groupBy(edges, (edge) => edge.held)];
  const holders = (uid: string): string[] => (up.get(uid) ?? []).map(({ holder }) => holder);
  const held = (uid: string): string[] => (down.get(uid) ?? []).map((edge) => edge.held);
  return new Map(
    models.map((uid) => [
      uid,
      { holders: holders(uid), above: reachable(uid, holders), below: reachable(uid, held) },
    ])
  );
});

/** The types and components that have this component as an attribute, or in a dynamic zone. */
export const directHolders = (uid: string): string[] => graph().get(uid)?.holders ?? [];

/** The types and components that can hold this component, at any depth. */
export const modelsAbove = (uid: string): string[] => graph().get(uid)?.above ?? [];

/** The components that a type or component can hold, at any depth. */
export const componentsBelow = (uid: string): string[] => graph().get(uid)?.below ?? [];
