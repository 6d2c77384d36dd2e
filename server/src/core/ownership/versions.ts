import { batches } from '../../common/collections';
import type { Owner } from '../../common/owner';
import { GROUP, ORGANIZATION } from '../../common/uids';
import { isSameRelation, type Link, linkOf } from '../../strapi/database/links';
import { GROUP_COLUMN, ORGANIZATION_COLUMN } from '../../strapi/database/owner-columns';
import { withLookups } from '../../strapi/database/plans';
import { runPrepared } from '../../strapi/database/prepared';
import { from, fromQuery, type Query, quote, raw, run, tableOf } from '../../strapi/database/sql';
import { perModel } from '../../strapi/host/host';
import { dependantsOf, scopedType } from '../plan/registry';
import type { ScopedType } from '../plan/scoped-types';

/** One row of a document: its draft or published version in one locale. */
export interface Version extends Owner {
  id: number;
  documentId: string;
  locale: string | null;
  publishedAt: unknown;
}

export const ownerLink = (type: ScopedType): Link => linkOf(type.uid, type.attribute);

/**
 * SQL for the owning group and organization of the row `alias`. Groups and organizations own
 * themselves, and a row of a shared type has neither.
 */
export function ownerSql(uid: string, alias: string): { group: string; organization: string } {
  const column = (name: string): string => quote(`${alias}.${name}`);
  // Unlike a plain NULL, this has the type of an id, which a UNION needs.
  const none = `nullif(${column('id')}, ${column('id')})`;
  if (uid === ORGANIZATION) return { group: none, organization: column('id') };
  if (scopedType(uid))
    return { group: column(GROUP_COLUMN), organization: column(ORGANIZATION_COLUMN) };
  if (uid !== GROUP) return { group: none, organization: none };
  const { table, sourceColumn, targetColumn } = linkOf(GROUP, 'organization');
  return {
    group: column('id'),
    organization: `(select min(${quote(targetColumn)}) from ${quote(table)} where ${quote(sourceColumn)} = ${column('id')})`,
  };
}

export function ownerColumns(uid: string, alias: string): Record<keyof Owner, unknown> {
  const { group, organization } = ownerSql(uid, alias);
  return { group: raw(group), organization: raw(organization) };
}

export const selectVersions = (uid: string): Query =>
  from(`${tableOf(uid)} as v`)
    .select({
      id: 'v.id',
      documentId: 'v.document_id',
      locale: 'v.locale',
      publishedAt: 'v.published_at',
      ...ownerColumns(uid, 'v'),
    })
    .orderBy('v.id');

/** Runs a query for each batch of `values`, and joins the results. */
export async function inBatches<Value, Row>(
  values: readonly Value[],
  query: (batch: Value[]) => Query,
  size?: number
): Promise<Row[]> {
  const results: Row[][] = [];
  for (const batch of batches(values, size)) results.push(await run<Row[]>(query(batch)));
  return results.flat();
}

/** Most writes ask for a single document, so knex compiles that statement only once. */
const ofOneDocument = perModel((uid) => selectVersions(uid).where('v.document_id', '').toSQL().sql);

/** Every version of these documents, whoever owns them. */
export const versionsOf = (uid: string, documentIds: readonly string[]): Promise<Version[]> =>
  documentIds.length === 1
    ? runPrepared(ofOneDocument(uid), documentIds)
    : inBatches(documentIds, (batch) => selectVersions(uid).whereIn('v.document_id', batch));

/**
 * Every version of the documents that these rows belong to. The batches are large, because the
 * database may read the whole table for each.
 */
export const versionsAround = (uid: string, ids: readonly number[]): Promise<Version[]> =>
  inBatches(
    ids,
    (batch) =>
      selectVersions(uid).whereIn(
        'v.document_id',
        from(tableOf(uid)).select('document_id').whereIn('id', batch)
      ),
    10_000
  );

export interface Dependency {
  documentId: string;
  parentDocumentId: string;
}

/** The owner links of `type`, with the entry as `v` and its parent as `p`. */
export function ownerLinks(type: ScopedType): Query {
  const { table, sourceColumn, targetColumn } = ownerLink(type);
  return from(`${tableOf(type.uid)} as v`)
    .join(`${table} as l`, `l.${sourceColumn}`, 'v.id')
    .join(`${tableOf(type.parent)} as p`, 'p.id', `l.${targetColumn}`);
}

/** The documents of `type` whose parent is one of these documents. */
export const dependenciesOn = (
  type: ScopedType,
  parentDocumentIds: readonly string[]
): Promise<Dependency[]> =>
  inBatches(parentDocumentIds, (batch) =>
    ownerLinks(type)
      .distinct({ documentId: 'v.document_id', parentDocumentId: 'p.document_id' })
      .whereIn('p.document_id', batch)
  );

type DeclaredOwner = Dependency & Owner;

/**
 * If versions link to different parents, the oldest draft's parent decides the owning group. The
 * plugin keeps all of a document's parents in one group, but data from before it may not.
 */
const PRECEDENCE = 'case when v.published_at is null then 0 else 1 end, v.id, l.id';

/** The parent and owning group of each document according to its owner relation, by documentId. */
export async function declaredOwners(
  type: ScopedType,
  documentIds: readonly string[]
): Promise<Map<string, DeclaredOwner>> {
  const rows = await inBatches<string, DeclaredOwner>(documentIds, (batch) =>
    ownerLinks(type)
      .select({
        documentId: 'v.document_id',
        parentDocumentId: 'p.document_id',
        ...ownerColumns(type.parent, 'p'),
      })
      .whereIn('v.document_id', batch)
      .orderByRaw(PRECEDENCE)
  );
  return new Map(rows.reverse().map((row) => [row.documentId, row]));
}

/** Documents, given by their documentIds or by a query for some of their rows. */
export type Documents = readonly string[] | { rows: Query };

/** A version with its owner columns, and the parent row that it links to, if any. */
export interface OwnerLinkRow extends Owner {
  id: number;
  documentId: string;
  parent: number | null;
  parentGroup: number | null;
  parentOrganization: number | null;
}

/**
 * Every version of these documents, once for each owner link, in the order of `PRECEDENCE`. A
 * document's first row that has a parent decides its owning group.
 */
export function ownerLinkRowsOf(type: ScopedType, documents: Documents): Promise<OwnerLinkRow[]> {
  const { table, sourceColumn, targetColumn } = ownerLink(type);
  const parent = ownerColumns(type.parent, 'p');
  const withParents = (versions: Query): Query =>
    withLookups(versions, [
      { table, as: 'l', column: sourceColumn, equals: 'v.id', optional: true },
      {
        table: tableOf(type.parent),
        as: 'p',
        column: 'id',
        equals: `l.${targetColumn}`,
        optional: true,
      },
    ])
      .select({
        id: 'v.id',
        documentId: 'v.document_id',
        ...ownerColumns(type.uid, 'v'),
        parent: 'p.id',
        parentGroup: parent.group,
        parentOrganization: parent.organization,
      })
      .orderByRaw(PRECEDENCE);
  const own = tableOf(type.uid);
  if (!('rows' in documents))
    return inBatches(documents, (batch) =>
      withParents(from(`${own} as v`).whereIn('v.document_id', batch))
    );
  const ids = documents.rows.clone().distinct('document_id');
  const versions = { table: own, as: 'v', column: 'document_id', equals: 'd.document_id' };
  return run(withParents(withLookups(fromQuery(ids, 'd'), [versions])));
}

/**
 * If this link is the inverse side of an owner relation, the type that has that relation. For a
 * workspace's `notes`, it is the note type.
 */
export const typeOwnedThrough = (link: Link): ScopedType | undefined =>
  dependantsOf(link.uid).find(
    (type) => type.uid === link.target && isSameRelation(ownerLink(type), link)
  );
