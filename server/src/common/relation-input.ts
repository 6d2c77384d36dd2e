import { isRecord } from './collections';

/** One target in a relation write, after the Document Service has turned documentIds into ids. */
export interface RelationItem {
  id: unknown;
  __type?: unknown;
  __pivot?: unknown;
  position?: { before?: unknown; after?: unknown; __type?: unknown };
}

export type RelationInput =
  | { set: RelationItem[] }
  | { connect: RelationItem[]; disconnect: RelationItem[]; options?: unknown };

const toItems = (value: unknown): RelationItem[] =>
  (Array.isArray(value) ? value : [value])
    .filter((item) => item !== null && item !== undefined)
    .map((item) => (isRecord(item) ? { ...item, id: item.id } : { id: item }));

/**
 * Brings every shape that Strapi accepts for a relation into one of two. Strapi is then given this
 * form instead of the original, so that it cannot write anything other than what was checked.
 */
export function parseRelationInput(value: unknown): RelationInput {
  if (value === undefined) return { connect: [], disconnect: [] };
  if (!isRecord(value) || 'id' in value) return { set: toItems(value) };
  if (value.set) return { set: toItems(value.set) };
  return {
    connect: toItems(value.connect),
    disconnect: toItems(value.disconnect),
    options: value.options,
  };
}

export const additions = (input: RelationInput): RelationItem[] =>
  'set' in input ? input.set : input.connect;

export const isNoChange = (input: RelationInput): boolean =>
  !('set' in input) && input.connect.length === 0 && input.disconnect.length === 0;
