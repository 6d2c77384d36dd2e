import { internals } from '../host/host';

/** Where a relation is stored, seen from the type that has the attribute. */
export interface Link {
  uid: string;
  attribute: string;
  /** Undefined for a polymorphic relation, whose target type is in `typeColumn`. */
  target?: string;
  table: string;
  sourceColumn: string;
  targetColumn: string;
  typeColumn?: string;
  /** The key that names the target type in the data of a write. */
  typeField: string;
  /** Selects this relation's rows in a table that several relations share. */
  where: Record<string, string>;
  /** Stored in a column of one of the two types, not in a table of its own. */
  inColumn: boolean;
  toMany: boolean;
  /** A target has at most one source, so linking it removes its link to the previous source. */
  exclusive: boolean;
  /** The other type declares the relation, and writing here changes its entries. */
  inverse: boolean;
  /** The inverse side of a polymorphic relation, such as a media field. */
  morphed?: boolean;
  /** The column that orders the targets of one source. */
  orderColumn?: string;
  /** The column that orders the sources of one target. */
  targetOrderColumn?: string;
}

type Storage = Pick<Link, 'table' | 'sourceColumn' | 'targetColumn' | 'inColumn'> & Partial<Link>;

/** Strapi fills these in itself, and tenancy does not follow them. */
const BUILT_IN = ['createdBy', 'updatedBy', 'localizations'];

const metadata = (uid: string): any => internals().db.metadata.get(uid);

function storageOf(uid: string, name: string, attribute: any): Storage | undefined {
  const { joinTable, joinColumn, morphColumn, morphBy, target, owner } = attribute;
  if (morphBy) {
    const other = storageOf(target, morphBy, metadata(target).attributes[morphBy]);
    if (!other?.typeColumn) return undefined;
    return {
      table: other.table,
      sourceColumn: other.targetColumn,
      targetColumn: other.sourceColumn,
      inColumn: other.inColumn,
      morphed: true,
      where: { [other.typeColumn]: uid, ...(other.inColumn ? {} : { field: name }) },
    };
  }
  const morph = morphColumn ?? joinTable?.morphColumn;
  const polymorphic = morph && {
    targetColumn: morph.idColumn.name,
    typeColumn: morph.typeColumn.name,
    typeField: morph.typeField ?? '__type',
  };
  if (joinTable) {
    return {
      table: joinTable.name,
      sourceColumn: joinTable.joinColumn.name,
      targetColumn: joinTable.inverseJoinColumn?.name,
      where: joinTable.on ?? {},
      inColumn: false,
      orderColumn: joinTable.orderColumnName,
      targetOrderColumn: joinTable.inverseOrderColumnName,
      ...polymorphic,
    };
  }
  if (owner) {
    const table = metadata(uid).tableName;
    return {
      table,
      sourceColumn: 'id',
      targetColumn: joinColumn?.name,
      inColumn: true,
      ...polymorphic,
    };
  }
  if (!joinColumn) return undefined;
  const table = metadata(target).tableName;
  return { table, sourceColumn: joinColumn.referencedColumn, targetColumn: 'id', inColumn: true };
}

const cache = new WeakMap<object, Link[]>();

/** Every relation of a type or component, media, components and dynamic zones included. */
export function linksOf(uid: string): Link[] {
  const meta = metadata(uid);
  const known = cache.get(meta);
  if (known) return known;
  const links = Object.entries<any>(meta.attributes).flatMap(([name, attribute]): Link[] => {
    if (attribute.type !== 'relation' || BUILT_IN.includes(name)) return [];
    const storage = storageOf(uid, name, attribute);
    if (!storage) return [];
    const { relation, target, inversedBy, mappedBy } = attribute;
    return [
      {
        uid,
        attribute: name,
        target,
        typeField: '__type',
        where: {},
        toMany: relation.endsWith('Many'),
        exclusive: relation.startsWith('oneTo') && Boolean(inversedBy ?? mappedBy),
        inverse: Boolean(mappedBy),
        ...storage,
      },
    ];
  });
  cache.set(meta, links);
  return links;
}

export function linkOf(uid: string, attribute: string): Link {
  const link = linksOf(uid).find((other) => other.attribute === attribute);
  if (!link) throw new Error(`${uid} has no relation "${attribute}".`);
  return link;
}

export const isSameRelation = (a: Link, b: Link): boolean => !a.inColumn && a.table === b.table;
