import { transliterate } from 'transliteration';

import { isRecord } from '../../common/collections';
import type { TypeSchema } from '../../common/schemas';
import { uniqueFieldsOf } from '../plan/scoped-types';

export const TEXT_TYPES = ['string', 'text', 'richtext', 'email', 'uid'];
const NUMBER_TYPES = ['integer', 'biginteger', 'float', 'decimal'];

/**
 * A key that is equal for any two values that a database might treat as equal: MySQL ignores case,
 * accents and more, and every database rounds numbers. Some different values share a key too, which
 * only makes their writes wait for each other.
 */
export function likeness(type: string, value: unknown): string {
  if (NUMBER_TYPES.includes(type)) return String(Math.floor(Number(value) + 0.005));
  if (!TEXT_TYPES.includes(type)) return '';
  return transliterate(String(value).normalize('NFKD').toLowerCase().replace(/\p{M}/gu, ''))
    .toLowerCase()
    .replace(/[^a-z0-9]/g, '')
    .replace(/s+/g, 's');
}

/** A lock name for each unique value that a write stores, including components and defaults. */
export function uniqueValuesOf(
  { uid, data, isNew }: { uid: string; data: unknown; isNew: boolean },
  schemaOf: (uid: string) => TypeSchema | undefined
): string[] {
  const schema = schemaOf(uid);
  if (!schema || !isRecord(data)) return [];
  const own = uniqueFieldsOf(schema).flatMap((name) => {
    const { type, default: fallback } = schema.attributes[name];
    const value = isNew && data[name] === undefined ? fallback : data[name];
    const isSet = ['string', 'number'].includes(typeof value) || value instanceof Date;
    return isSet ? `${uid} ${name} ${likeness(type, value)}` : [];
  });
  const nested = Object.entries(schema.attributes).flatMap(([name, { component, components }]) =>
    (component || components ? [data[name]].flat() : [])
      .filter(isRecord)
      .flatMap((item) =>
        uniqueValuesOf(
          { uid: component ?? String(item.__component), data: item, isNew: item.id === undefined },
          schemaOf
        )
      )
  );
  return [...own, ...nested];
}
