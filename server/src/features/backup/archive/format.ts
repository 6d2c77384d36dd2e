import { z } from 'zod';

import { ROLES } from '../../../common/roles';
import { accountKinds } from '../../../common/uids';

// The format is described in docs/archive-format.md. Every release must open the archives of all earlier
// ones. A change that an earlier release would misread needs a new version number. One that would
// make an older archive invalid also needs a reader for each version.

export const FORMAT = 'strapi-plugin-tenancy';
/** Version 2 added parts of the kind `records`, which a reader of version 1 takes for damage. */
export const FORMAT_VERSION = 2;

export const MANIFEST = 'manifest.json';
export const CHECKSUM = 'checksum.json';

/**
 * The size at which a part is split. Larger parts outlive V8's young generation, so their garbage
 * piles up in memory.
 */
export const PART_BYTES = 128 * 1024;
/** The limit exists because a part is read into memory as a whole. */
export const MAX_PART_BYTES = 64 * 1024 * 1024;
export const MAX_PART_ITEMS = 500;

export const partName = (index: number): string => `data/${String(index).padStart(6, '0')}.json`;

export const isPartName = (name: string): boolean => /^data\/\d+\.json$/.test(name);

/** Identifies a file's contents in an archive: the position of its row, and optionally a format. */
export interface ContentsRef {
  position: number;
  format?: string;
}

export const contentsName = ({ position, format }: ContentsRef): string =>
  `files/${position}${format === undefined ? '' : `.${Buffer.from(format).toString('hex')}`}`;

export function parseContentsName(name: string): ContentsRef | undefined {
  const [, position, format] = /^files\/(\d+)(?:\.([0-9a-f]+))?$/.exec(name) ?? [];
  if (position === undefined) return undefined;
  return { position: Number(position), format: format && Buffer.from(format, 'hex').toString() };
}

const name = z
  .string()
  .min(1)
  .max(255)
  .regex(/^[^\0]*$/);

const attribute = z.object({
  type: name,
  relation: name.optional(),
  target: name.optional(),
  component: name.optional(),
  many: z.boolean().optional(),
  /** An enumeration's values, or a dynamic zone's components. */
  choices: z.array(z.string()).optional(),
});

const model = z.object({
  rows: z.int().min(1),
  single: z.boolean(),
  draftAndPublish: z.boolean(),
  localized: z.boolean(),
  /** The relation that decides the owning group. */
  ownedThrough: name.optional(),
  attributes: z.record(name, attribute),
});

export const formatHeader = z.object({ format: z.literal(FORMAT), version: z.int().min(1) });

export const manifestSchema = formatHeader.extend({
  createdAt: z.iso.datetime(),
  organization: z.object({ documentId: name, name: z.string().nullable(), slug: name.nullable() }),
  /** The exporting app's `server.url`, if that has a host. */
  url: z.string().min(1).optional(),
  /** It has only the types and attributes that one of the organization's owners may read. */
  partial: z.boolean().optional(),
  models: z.record(name, model),
});

/** Refers to a row of the archive by its index among the rows of its model. */
const position = z.int().min(0);
/** Text from a database column. SQLite allows any length and any character there. */
const stored = z.string().min(1);
const person = z.strictObject({ email: stored, documentId: stored.nullable() });
const sharedEntry = z.strictObject({
  documentId: stored,
  locale: stored.nullable(),
  published: z.boolean(),
});
const end = z.union([position, person, sharedEntry]);

const link = z.object({
  from: end,
  to: end,
  /** The model of `to`. */
  type: name,
  order: z.number().optional(),
  inverseOrder: z.number().optional(),
  field: name.optional(),
});

const member = z.object({
  group: position,
  kind: z.enum(accountKinds),
  role: z.enum(ROLES),
  customRole: name.optional(),
  person,
});

const domain = z.object({
  hostname: name,
  challenge: name,
  verifiedAt: z.iso.datetime().nullable(),
  primary: z.boolean(),
});

const storedForms = z.record(z.string(), z.union([z.string(), z.number()])).optional();

const row = z.looseObject({
  documentId: z.string().nullish(),
  $refusedFiles: z.array(z.string().regex(/^[0-9a-f]{10,32}$/)).optional(),
  $group: position.optional(),
  $sqlite: storedForms,
  $postgres: storedForms,
  $mysql: storedForms,
});

const items = <Item extends z.ZodType>(item: Item): z.ZodArray<Item> =>
  z.array(item).max(MAX_PART_ITEMS);

export const partSchema = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('rows'), model: name, items: items(row) }),
  z.object({ kind: z.literal('links'), model: name, attribute: name, items: items(link) }),
  z.object({ kind: z.literal('members'), items: items(member) }),
  z.object({ kind: z.literal('records'), name, items: items(z.unknown()) }),
  z.object({ kind: z.literal('domains'), items: items(domain) }),
]);

/** Marks the row of a file that the organization uses and does not own. */
export const SHARED = '$shared';

/**
 * Lists the random name endings of files whose URLs were pasted into the row's text by someone who
 * was not allowed to use them.
 */
export const REFUSED_FILES = '$refusedFiles';

/** Marks a row in a locale that the exporting app did not have. */
export const STRAY_LOCALE = '$strayLocale';

/**
 * Replaces the email address of a person who is identified only by documentId. It cannot be null,
 * because version 0.1.0 requires a string.
 */
export const WITHHELD = 'withheld';

export type Manifest = z.infer<typeof manifestSchema>;
export type ModelDescription = Omit<z.infer<typeof model>, 'rows'>;
export type AttributeDescription = z.infer<typeof attribute>;
export type Part = z.infer<typeof partSchema>;
export type PartOf<Kind extends Part['kind']> = Extract<Part, { kind: Kind }>;
export type ArchivedRow = PartOf<'rows'>['items'][number];
export type ArchivedLink = z.infer<typeof link>;
export type ArchivedMember = z.infer<typeof member>;
export type ArchivedDomain = z.infer<typeof domain>;
export type Person = z.infer<typeof person>;
export type SharedEntry = z.infer<typeof sharedEntry>;
export type Outsider = Person | SharedEntry;

/** Finds the random endings of file names in a text, such as `3f9a1c07be` in `logo_3f9a1c07be`. */
export const RANDOM_ENDS = /(?:(?<=_)[0-9a-f]{10}|(?<![0-9a-z])[0-9a-f]{32})(?![0-9a-z_])/gi;
