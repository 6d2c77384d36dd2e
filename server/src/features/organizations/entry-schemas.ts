import { z } from 'zod';

import { type ApiAttribute, apiAttributesOf } from '../../strapi/app/api-attributes';

// Builds the OpenAPI schemas of core actions from the content type, because those actions have no
// zod schema of their own. Strapi's descriptions cannot be used: they declare a documentId as a
// UUID and leave out `meta`, so no real answer fits them.

const TEXTS = ['string', 'text', 'richtext', 'email', 'password', 'uid'];
const TIMES = ['date', 'time', 'datetime'];

const isLink = ({ type }: ApiAttribute): boolean => type === 'relation' || type === 'media';
const isToMany = ({ relation, multiple }: ApiAttribute): boolean =>
  multiple === true || /Many$/.test(relation ?? '');

function valueOf({ type, enum: values = [] }: ApiAttribute): z.ZodType {
  if (TEXTS.includes(type) || TIMES.includes(type)) return z.string().nullable();
  if (['integer', 'float', 'decimal'].includes(type)) return z.number().nullable();
  if (type === 'boolean') return z.boolean().nullable();
  return type === 'enumeration' ? z.enum(values).nullable() : z.unknown();
}

const identity = { id: z.int(), documentId: z.string() };
const linked = z.looseObject(identity);

const populated = (attribute: ApiAttribute): z.ZodType =>
  z.union([isToMany(attribute) ? z.array(linked) : linked, z.object({ count: z.int() }), z.null()]);

const target = z.union([z.string(), z.int(), z.looseObject({})]);
const linkInput = z
  .union([target, z.array(target), z.null()])
  .describe('A documentId or id, a list of them, or { connect, disconnect, set }.');

const shapeOf = (
  attributes: ApiAttribute[],
  link: (attribute: ApiAttribute) => z.ZodType
): z.ZodRawShape =>
  Object.fromEntries(
    attributes.map((attribute) => [
      attribute.name,
      isLink(attribute) ? link(attribute) : valueOf(attribute),
    ])
  );

/** An entry in an answer. `fields` and `populate` decide which attributes it has. */
export function entryOf(uid: string, known: z.ZodObject): z.ZodObject {
  const readable = apiAttributesOf(uid).filter((attribute) => attribute.readable);
  return z
    .object({ ...shapeOf(readable, populated), ...known.shape })
    .partial()
    .extend(identity);
}

/** Allows unknown keys, because an app can add its own with `addInputParams`. */
export function entryInputOf(uid: string): z.ZodObject {
  const writable = apiAttributesOf(uid).filter((attribute) => attribute.writable);
  return z.looseObject(shapeOf(writable, () => linkInput)).partial();
}
