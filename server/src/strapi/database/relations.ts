import { FILE } from '../../common/uids';
import { allModels, internals, isComponent, schemaOf } from '../host/host';
import { type Link, linkOf, linksOf } from './links';

/** A link, with all that is needed to copy its rows. */
export interface Relation extends Link {
  /** The components that it allows, if it is a component attribute or a dynamic zone. */
  components?: string[];
  /** In a polymorphic link table, the column with the name of the target's inverse attribute. */
  fieldColumn?: string;
}

const ORDER = 'order';
const CREATOR_ATTRIBUTES = ['createdBy', 'updatedBy'];

const attributesOf = (uid: string): any => internals().db.metadata.get(uid).attributes;

function described(link: Link): Relation[] {
  const { type, component, components } = schemaOf(link.uid)?.attributes[link.attribute] ?? {};
  if (component || components)
    return [{ ...link, orderColumn: ORDER, components: components ?? [component as string] }];
  // A media field is the inverse of a file's `related`. An app can also declare that relation by
  // hand.
  if (type === 'media' || (link.morphed && link.table === linkOf(FILE, 'related').table))
    return [{ ...link, orderColumn: ORDER }];

  const { morphBy } = attributesOf(link.uid)[link.attribute];
  if (link.inverse || morphBy || (link.uid === FILE && link.attribute === 'related')) return [];
  return [
    link.typeColumn && !link.inColumn
      ? { ...link, orderColumn: ORDER, fieldColumn: 'field' }
      : link,
  ];
}

function creatorsOf(uid: string): Relation[] {
  return (isComponent(uid) ? [] : CREATOR_ATTRIBUTES).flatMap((attribute) => {
    const { target, joinColumn } = attributesOf(uid)[attribute] ?? {};
    if (!joinColumn) return [];
    return {
      uid,
      attribute,
      target,
      table: internals().db.metadata.get(uid).tableName,
      sourceColumn: 'id',
      targetColumn: joinColumn.name,
      typeField: '__type',
      where: {},
      inColumn: true,
      toMany: false,
      exclusive: false,
      inverse: false,
    };
  });
}

/** The relations whose owning side is on this type or component, and its media fields. */
export const relationsOf = (uid: string): Relation[] => [
  ...linksOf(uid).flatMap(described),
  ...creatorsOf(uid),
];

/** Every stored link of the app belongs to exactly one of these. */
export const allRelations = (): Relation[] => allModels().flatMap(relationsOf);

/** The component fields and dynamic zones of a model. They all share one link table. */
export const componentRelationsOf = (uid: string): Relation[] =>
  relationsOf(uid).filter(({ components }) => components);
