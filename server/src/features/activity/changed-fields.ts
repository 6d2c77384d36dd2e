import { isDeepStrictEqual } from 'node:util';

import { isRecord } from '../../common/collections';
import { isNoChange, parseRelationInput } from '../../common/relation-input';
import type { AttributeSchema } from '../../common/schemas';
import { isArchivedType, toArchive } from '../../common/stored-values';
import { FILE, FOLDER, GROUP } from '../../common/uids';
import { scopedType } from '../../core/plan/registry';
import type { Data } from '../../strapi/app/entries';
import { columnOf, perModel, schemaOf } from '../../strapi/host/host';
import type { Statement } from '../../strapi/patches/calls';

// Fields are compared with what Strapi reads for the write anyway. A field that it does not read
// counts as changed if the write sets it.

const BOOKKEEPING = [
  ...['id', 'documentId', 'locale', 'localizations', 'firstPublishedAt'],
  ...['createdAt', 'createdBy', 'updatedAt', 'updatedBy'],
];

/** Strapi derives the paths. Members have records of their own. */
const ALSO_LEFT_OUT: Record<string, string[] | undefined> = {
  [FILE]: ['folderPath'],
  [FOLDER]: ['path', 'pathId'],
  [GROUP]: ['users', 'adminUsers'],
};

/** The fields that a record can name. A new owning group is recorded as a move instead. */
const fieldsOf = perModel((uid): Map<string, AttributeSchema> => {
  const [type, schema] = [scopedType(uid), schemaOf(uid)];
  const leftOut = [
    ...BOOKKEEPING,
    ...(ALSO_LEFT_OUT[uid] ?? []),
    type?.parent === GROUP && type.attribute,
    !schema?.options?.draftAndPublish && 'publishedAt',
  ];
  return new Map(
    Object.entries(schema?.attributes ?? {}).filter(([name]) => !leftOut.includes(name))
  );
});

const isLink = ({ type }: AttributeSchema): boolean => type === 'relation' || type === 'media';

const isNested = ({ type }: AttributeSchema): boolean =>
  type === 'component' || type === 'dynamiczone';

/** The fields with a column of their own that an UPDATE changes. */
export const changedColumns = ({ uid, data: [values = {}], stored }: Statement): string[] =>
  Object.keys(values).filter((name) => {
    const attribute = fieldsOf(uid).get(name);
    if (!attribute || values[name] === undefined) return false;
    // Replaced contents keep their hash, and may keep their size. Nothing else writes the hash.
    if (!stored || (uid === FILE && name === 'hash')) return true;
    const { type } = attribute;
    const [old, next] = [stored[columnOf(uid, name)], values[name]];
    if (old === next) return false;
    return !isArchivedType(type) || !isDeepStrictEqual(toArchive(type, old), toArchive(type, next));
  });

/** A value as the write has it, and as Strapi read it before and after. Undefined if it did not. */
interface Versions {
  sent: unknown;
  before?: unknown;
  after?: unknown;
}

const listOf = (value: unknown): unknown[] => [value ?? []].flat();

const part = (value: unknown, name: string): unknown => (isRecord(value) ? value[name] : undefined);

/** Undefined if the value was not read, or was only counted. */
function idsIn(value: unknown): string | undefined {
  const items = listOf(value);
  if (value === undefined || items.some((item) => part(item, 'id') === undefined)) return undefined;
  return items.map((item) => [part(item, '__component'), part(item, 'id')]).join();
}

function differs(attribute: AttributeSchema, { sent, before, after }: Versions): boolean {
  if (!isLink(attribute) && !isNested(attribute))
    return before === undefined || !isDeepStrictEqual(before, after);
  if (isLink(attribute) && isNoChange(parseRelationInput(sent))) return false;
  const ids = idsIn(before);
  if (ids === undefined || ids !== idsIn(after)) return true;
  if (isLink(attribute)) return false;
  const [old, next] = [listOf(before), listOf(after)];
  return listOf(sent).some((item, index) => {
    const uid = attribute.component ?? String(part(item, '__component'));
    return changedIn(uid, { sent: item, before: old[index], after: next[index] }).length > 0;
  });
}

function changedIn(
  uid: string,
  { sent, before, after }: Versions,
  isCompared: (attribute: AttributeSchema) => boolean = () => true
): string[] {
  return Object.entries(isRecord(sent) ? sent : {}).flatMap(([name, value]) => {
    const attribute = fieldsOf(uid).get(name);
    if (!attribute || value === undefined || !isCompared(attribute)) return [];
    const versions = { sent: value, before: part(before, name), after: part(after, name) };
    return differs(attribute, versions) ? name : [];
  });
}

/** The relations, media fields, components and dynamic zones that an update changes. */
export const changedLinks = (uid: string, versions: Versions & { sent: Data }): string[] =>
  changedIn(uid, versions, (attribute) => isLink(attribute) || isNested(attribute));
