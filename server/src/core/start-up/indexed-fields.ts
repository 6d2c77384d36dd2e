import { unique } from '../../common/collections';
import type { AttributeSchema, TypeSchema } from '../../common/schemas';
import { uniqueFieldsOf } from '../plan/scoped-types';

/** The types of attribute whose values always fit into an index, on every database. */
const SHORT_TYPES = [
  ...['string', 'uid', 'email', 'enumeration', 'boolean'],
  ...['integer', 'biginteger', 'float', 'decimal'],
  ...['date', 'time', 'datetime', 'timestamp'],
];

/** A schema can give a string a column of any type or length. */
const fitsIndex = ({ type, column, columnType }: AttributeSchema): boolean =>
  SHORT_TYPES.includes(type) && !columnType && !column?.type && !column?.args;

export const indexableFields = ({ attributes }: TypeSchema): string[] =>
  Object.keys(attributes).filter((name) => fitsIndex(attributes[name]));

/**
 * What lists are most often sorted or searched by: the first string, which is the Content Manager's
 * default order, the times that Strapi keeps, and the values that identify an entry.
 */
export function defaultIndexedFields(schema: TypeSchema): string[] {
  if (schema.kind === 'singleType') return [];
  const indexable = indexableFields(schema);
  // Strapi appends `locale` to every schema.
  const main = indexable.filter(
    (name) => schema.attributes[name].type === 'string' && name !== 'locale'
  );
  const times = [
    'createdAt',
    'updatedAt',
    ...(schema.options?.draftAndPublish ? ['publishedAt'] : []),
  ];
  return unique([...main.slice(0, 1), ...times, ...uniqueFieldsOf(schema)]).filter((name) =>
    indexable.includes(name)
  );
}
