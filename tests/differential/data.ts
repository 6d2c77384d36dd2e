// The data of writes. A `step` has `random`, the `schema`, the `rows` that each type has now, and
// the `api` that will get the data. It collects `traits`, which say what was made wrong on purpose.

export const FILE = 'plugin::upload.file';
export const LOCALES = ['en', 'fr'];
/** Only the documents whose locales are saved at the same time get these. */
export const MORE_LOCALES = ['de', 'es'];
export const WORDS = ['red', 'green', 'blue', 'grey', 'pink', 'teal', 'gold', 'plum'];

const MISSING = { id: 9999, documentId: 'missing', locale: 'en' };

export const isToMany = ({ relation, multiple }) => multiple ?? /Many$/.test(relation);
export const isLink = ({ type }) => type === 'relation' || type === 'media';
const targetOf = ({ type, target }) => (type === 'media' ? FILE : target);

const capitalized = (word) => word[0].toUpperCase() + word.slice(1);

/** The name of a type or component in GraphQL. */
export const typeNameOf = (uid) =>
  `${uid.startsWith('parts.') ? 'ComponentParts' : ''}${capitalized(uid.split('.')[1])}`;

/** The REST request that makes a call of the Document Service. */
export function restRequest({ name, single }, method, { documentId, data, ...query }) {
  const path = single ? name : `${name}s${documentId ? `/${documentId}` : ''}`;
  const verb = { create: single ? 'PUT' : 'POST', update: 'PUT', delete: 'DELETE' }[method];
  return { verb: verb ?? 'GET', path, query, body: data && { data } };
}

/** Mostly a row that exists. */
export function anyRow({ random, rows }, uid) {
  return (random.chance(0.97) && random.pick(rows[uid])) || MISSING;
}

function reference(step, attribute, row, uid) {
  const { random, api } = step;
  const { id, documentId, locale } = row;
  if (api === 'graphql') return attribute.type === 'media' ? id : documentId;
  const byId = api === 'query' || attribute.type === 'media' || random.chance(0.15);
  if (!targetOf(attribute)) return { __type: uid, ...(byId ? { id } : { documentId }) };
  if (byId) return random.pick([id, id, { id }, String(id)]);
  return random.pick([documentId, { documentId }, { documentId, ...(locale && { locale }) }]);
}

function references(step, attribute, count) {
  const { random, rows, schema, traits } = step;
  const uid = targetOf(attribute) ?? random.pick(schema.types).uid;
  const isMissing = random.chance(0.01);
  if (isMissing) traits.add('missing target');
  const targets = isMissing ? [MISSING] : random.some(rows[uid], count);
  return targets.map((row) => reference(step, attribute, row, uid));
}

function positioned({ random }, item, anchor) {
  const position = random.pick([
    { start: true },
    { end: true },
    { [random.pick(['before', 'after'])]: anchor?.documentId ?? anchor?.id ?? anchor },
  ]);
  const key = /^\d+$/.test(item) ? 'id' : 'documentId';
  return { ...(typeof item === 'object' ? item : { [key]: item }), position };
}

function linkValue(step, attribute) {
  const { random } = step;
  const toMany = isToMany(attribute);
  const some = () => references(step, attribute, toMany ? 1 + random.below(3) : 1);
  const shapes = {
    plain: () => (toMany ? some() : (some()[0] ?? null)),
    set: () => ({ set: some() }),
    connect: () => ({ connect: some() }),
    disconnect: () => ({ disconnect: some() }),
    both: () => ({ connect: some(), disconnect: some() }),
    placed: () => ({ connect: some().map((item) => positioned(step, item, some()[0])) }),
    empty: () =>
      random.pick([null, [], { set: [] }, { set: null }, { connect: [], disconnect: [] }]),
  };
  if (step.api === 'graphql') return random.chance(0.1) ? null : shapes.plain();
  // It takes no other shape.
  if (attribute.relation === 'morphToOne' && random.chance(0.9)) return shapes.plain();
  // On the far side of a polymorphic relation, as media are, Strapi ignores positions, and
  // connects a second target to a to-one relation.
  const isMorphed = attribute.type === 'media' || attribute.morphBy;
  if (isMorphed && !toMany) shapes.connect = shapes.both = shapes.set;
  const placed = toMany && !isMorphed ? 1 : 0;
  return shapes[
    random.weighted({ plain: 8, set: 2, connect: 3, disconnect: 1, both: 1, placed, empty: 2 })
  ]();
}

function componentValue(step, uid, held) {
  const { random, schema } = step;
  const kept = random.chance(0.5) && random.pick(held.filter((part) => part.uid === uid));
  const attributes = schema.components[uid.replace('parts.', '')];
  // Strapi would write both of two with one id side by side, in no certain order.
  if (kept) held.splice(held.indexOf(kept), 1);
  return { ...(kept && { id: kept.id }), ...valuesFor(step, attributes, kept?.held, 0.5) };
}

function valueFor(step, attribute, stored = []) {
  const { random } = step;
  const held = [...stored];
  const list = (make) => Array.from({ length: random.below(3) }, make);
  if (isLink(attribute)) return linkValue(step, attribute);
  if (attribute.type === 'integer') return random.below(5);
  if (attribute.type === 'dynamiczone')
    return list(() => {
      const uid = random.pick(attribute.components);
      const kind = step.api === 'graphql' ? { __typename: typeNameOf(uid) } : { __component: uid };
      return { ...kind, ...componentValue(step, uid, held) };
    });
  if (attribute.type !== 'component') return random.chance(0.05) ? null : random.pick(WORDS);
  const one = () => componentValue(step, attribute.component, held);
  if (attribute.repeatable) return list(one);
  return random.chance(0.15) ? null : one();
}

function valuesFor(step, attributes, held, share) {
  const { random, api } = step;
  const shareOf = (name, { type, relation }) => {
    if (api === 'graphql' && relation?.startsWith('morph')) return 0;
    // `db.query` takes no data of components.
    if (api === 'query' && ['component', 'dynamiczone'].includes(type)) return 0;
    // Most changes of an owner differ by design, and are taken back.
    if (name.startsWith('parent')) return 0.05;
    return name === 'name' ? 0.8 : share;
  };
  return Object.fromEntries(
    Object.entries(attributes)
      .filter(([name, attribute]) => random.chance(shareOf(name, attribute)))
      .map(([name, attribute]) => [name, valueFor(step, attribute, held?.[name])])
  );
}

function spoil({ random, traits }, type, data) {
  const name = random.pick([...Object.keys(type.attributes), 'size', 'unknown']);
  if (!['name', 'size', 'code', 'slug', 'unknown'].includes(name)) traits.add('missing target');
  data[name] = random.pick([101.5, 1000, false, '', 'no such thing', {}, [{}], [[]], { id: null }]);
}

/** Data for a new entry, or for a change of `row`. */
export function dataFor(step, type, row?) {
  const { random, rows } = step;
  const data = valuesFor(step, type.attributes, row?.held, random.pick([0.1, 0.3, 0.5]));
  if (type.path && (!row || random.chance(0.5))) {
    const { target } = type.attributes.parent;
    const candidates = rows[target].filter(({ documentId }) => !row || documentId === row.parent);
    const parent = random.pick(candidates);
    if (parent) data.parent = step.api === 'query' ? parent.id : parent.documentId;
  }
  if (random.chance(0.05)) spoil(step, type, data);
  return data;
}
