import { transliterate } from 'transliteration';

import { isRecord } from '../collections';
import { type TypeSchema, uniqueFieldsOf } from './owned-types';

export const TEXT_TYPES = ['string', 'text', 'richtext', 'email', 'uid'];
const NUMBER_TYPES = ['integer', 'biginteger', 'float', 'decimal'];

/**
 * The same for any two values that a database might take for equal: MySQL ignores case, accents
 * and more, and all of them round. That it is the same for some others only makes those wait.
 */
function likeness(type: string, value: unknown): string {
  if (NUMBER_TYPES.includes(type)) return String(Math.floor(Number(value) + 0.005));
  if (!TEXT_TYPES.includes(type)) return '';
  return transliterate(String(value).normalize('NFKD').toLowerCase().replace(/\p{M}/gu, ''))
    .toLowerCase()
    .replace(/[^a-z0-9]/g, '')
    .replace(/s+/g, 's');
}

/** A name for each unique value in the data of a write, its components' included. */
export function uniqueClaims(
  uid: string,
  data: unknown,
  schemaOf: (uid: string) => TypeSchema | undefined
): string[] {
  const schema = schemaOf(uid);
  if (!schema || !isRecord(data)) return [];
  const own = uniqueFieldsOf(schema)
    .filter(
      (name) => ['string', 'number'].includes(typeof data[name]) || data[name] instanceof Date
    )
    .map((name) => `${uid} ${name} ${likeness(schema.attributes[name].type, data[name])}`);
  const nested = Object.entries(schema.attributes).flatMap(([name, { component, components }]) =>
    (component || components ? [data[name]].flat() : []).flatMap((item) =>
      uniqueClaims(component ?? String(isRecord(item) && item.__component), item, schemaOf)
    )
  );
  return [...own, ...nested];
}
