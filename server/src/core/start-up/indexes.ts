import { FILE, ORGANIZATION } from '../../common/uids';
import { setting } from '../../config';
import type { Index } from '../../strapi/database/indexes';
import { linksOf } from '../../strapi/database/links';
import { lockIndexes } from '../../strapi/database/locks/rows';
import { GROUP_COLUMN, ORGANIZATION_COLUMN } from '../../strapi/database/owner-columns';
import { tableOf } from '../../strapi/database/sql';
import { allModels, columnOf, contentTypeSchemas } from '../../strapi/host/host';
import type { Feature } from '../api/feature';
import { hidesRows, isComponentField } from '../plan/models';
import { scopedType, scopedTypes } from '../plan/registry';
import type { ScopedType } from '../plan/scoped-types';
import { defaultIndexedFields, indexableFields } from './indexed-fields';

export function assertIndexesOptionFits(): void {
  for (const [uid, fields] of Object.entries(setting('indexes'))) {
    if (!scopedType(uid)) {
      const scoped = scopedTypes().map((type) => type.uid);
      throw new Error(
        `The option "indexes": "${uid}" is not an owned type. Those are: ${scoped.join(', ') || 'none yet'}.`
      );
    }
    const indexable = indexableFields(contentTypeSchemas()[uid]);
    const wrong = fields.find((field) => !indexable.includes(field));
    if (wrong === undefined) continue;
    throw new Error(
      `The option "indexes": ${uid} has no field "${wrong}" that fits into an index. Choose from: ${indexable.join(', ')}.`
    );
  }
}

/**
 * Most lists ask for published rows, so MariaDB uses the `publishedAt` index for their counts too.
 * These extra columns let it count without reading the rows.
 */
const furtherColumns = (field: string): string[] =>
  field === 'publishedAt' ? [GROUP_COLUMN, 'locale'] : [];

function indexesOf({ uid }: ScopedType): Index[] {
  const fields = setting('indexes')[uid] ?? defaultIndexedFields(contentTypeSchemas()[uid]);
  const table = tableOf(uid);
  return [
    // This index is in id order for the default sort, and has every column that a count needs.
    { table, columns: [ORGANIZATION_COLUMN, 'id', GROUP_COLUMN, 'published_at', 'locale'] },
    // This index includes the organization. Otherwise PostgreSQL would intersect it with another
    // index, expecting a handful of rows, and sort all of a tenant's rows for each page.
    { table, columns: [GROUP_COLUMN, ORGANIZATION_COLUMN, 'id'] },
    // Strapi breaks the ties of every sorted page by id.
    ...fields.map((field) => ({
      table,
      field,
      columns: [ORGANIZATION_COLUMN, columnOf(uid, field), 'id', ...furtherColumns(field)],
    })),
  ];
}

/** Strapi indexes the link from an entry to its components. The plugin looks up the reverse. */
const componentIndexes = (): Index[] =>
  allModels()
    .filter((uid) => scopedType(FILE) || hidesRows(uid))
    .flatMap(linksOf)
    .filter(isComponentField)
    .map(({ table, targetColumn }) => ({ table, columns: [targetColumn] }));

/** The indexes that do not include the columns for the owning group and organization. */
export const lookupIndexes = (features: Feature[]): Index[] => [
  { table: tableOf(ORGANIZATION), columns: ['slug'] },
  ...componentIndexes(),
  ...lockIndexes(scopedTypes().map(({ uid }) => tableOf(uid))),
  ...features.flatMap((feature) => feature.indexes?.() ?? []),
];

export const ownerIndexes = (): Index[] => scopedTypes().flatMap(indexesOf);
