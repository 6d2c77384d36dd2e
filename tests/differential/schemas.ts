import { relation, text, uid, userGroup } from '../support/schemas';

const NAMES = ['ant', 'bee', 'cat', 'dog', 'elk'];
const OTHER_SIDE = { oneToOne: 'oneToOne', manyToOne: 'oneToMany', manyToMany: 'manyToMany' };

const oneWay = (kind, rest?) => (name, from, to) => {
  from.attributes[name] = relation(kind, to.name, rest);
};

const twoWay = (kind, rest?) => (name, from, to) => {
  const back = `${name}Of${from.name}`;
  from.attributes[name] = relation(kind, to.name, { inversedBy: back, ...rest });
  to.attributes[back] = relation(OTHER_SIDE[kind], from.name, { mappedBy: name, ...rest });
};

const toItself = (add) => (name, from) => add(name, from, from);

const polymorphic = (kind, otherSide) => (name, from, to) => {
  from.attributes[name] = relation(kind);
  to.attributes[`${name}Of${from.name}`] = relation(otherSide, from.name, { morphBy: name });
};

/** Every schema has each of these once, between types that the seed chooses. */
const RELATIONS = {
  one: oneWay('oneToOne'),
  many: oneWay('oneToMany'),
  common: oneWay('manyToOne'),
  sole: oneWay('oneToOne', { unique: true }),
  mate: twoWay('oneToOne'),
  boss: twoWay('manyToOne'),
  peers: twoWay('manyToMany'),
  alike: toItself(oneWay('oneToMany')),
  above: toItself(twoWay('manyToOne')),
  twin: oneWay('oneToOne', { useJoinTable: false }),
  home: twoWay('manyToOne', { useJoinTable: false }),
  spot: polymorphic('morphToOne', 'morphOne'),
  pins: polymorphic('morphToMany', 'morphMany'),
};

const component = (name, repeatable) => ({
  type: 'component',
  component: `parts.${name}`,
  repeatable,
});

const FIELDS = {
  code: { type: 'string', unique: true },
  slug: { type: 'uid' },
  cover: { type: 'media', multiple: false },
  gallery: { type: 'media', multiple: true },
  leaf: component('leaf', false),
  branches: component('branch', true),
  zone: { type: 'dynamiczone', components: ['parts.leaf', 'parts.branch'] },
};

function generateType(random, name, ownership, sharesSize) {
  const localized = sharesSize || random.chance(0.5);
  const perLocale = (field) => !(sharesSize && field === 'size') && random.chance(0.6);
  const fields = Object.entries(FIELDS).filter(() => random.chance(0.4));
  const attributes = [['name', text], ['size', { type: 'integer', max: 100 }], ...fields].map(
    ([field, attribute]) => [
      field,
      localized
        ? { ...attribute, pluginOptions: { i18n: { localized: perLocale(field) } } }
        : attribute,
    ]
  );
  const draftAndPublish = random.chance(0.6);
  return {
    name,
    uid: uid(name),
    ownership,
    single: name === NAMES.at(-1),
    localized,
    draftAndPublish,
    attributes: Object.fromEntries(attributes),
  };
}

/** A type is `scoped`, on a `path` through its relation `parent`, or `shared`. The last is a single type. */
export function generateSchema(random) {
  const kinds = ['scoped', 'path', 'shared'];
  const ownerships = [...kinds, random.pick(kinds), random.pick(['scoped', 'scoped', ...kinds])];
  // Saves to several locales at once need an owned type with a field that its locales share.
  const translated = random.below(2);
  const types = NAMES.map((name, index) =>
    generateType(random, name, ownerships[index], index === translated)
  );
  for (const [index, type] of types.entries()) {
    type.level = type.single ? undefined : random.pick(['group', 'group', 'organization']);
    if (type.ownership !== 'path') continue;
    const parent = random.pick(
      types.slice(0, index).filter(({ ownership }) => ownership !== 'shared')
    );
    random.pick([oneWay, twoWay])('manyToOne')('parent', type, parent);
    type.path = parent.path ? `parent.${parent.path}` : 'parent';
  }
  for (const [name, add] of Object.entries(RELATIONS))
    add(name, random.pick(types), random.pick(types));

  const anyType = () => random.pick(NAMES);
  const components = {
    leaf: { name: text, one: relation('oneToOne', anyType()), cover: FIELDS.cover },
    branch: {
      name: text,
      code: FIELDS.code,
      many: relation('oneToMany', anyType()),
      leaves: component('leaf', true),
    },
  };
  return { types, components, media: random.chance(0.75), users: random.chance(0.5) };
}

const typeOptions = (schema, more) =>
  Object.fromEntries(
    schema.types.map((type) => {
      const { single, localized, draftAndPublish, attributes } = type;
      return [type.name, { single, localized, draftAndPublish, attributes, ...more(type) }];
    })
  );

export const withoutPlugin = (schema) => ({
  types: typeOptions(schema, () => ({})),
  components: schema.components,
  graphql: true,
  plugins: { 'multi-tenant': { enabled: false } },
});

export const withPlugin = (schema) => ({
  types: typeOptions(schema, ({ ownership, level, path, attributes }) => {
    if (ownership === 'shared') return {};
    const tenancy = { scoped: true, level, attribute: path };
    return path ? { tenancy } : { tenancy, attributes: { ...attributes, userGroup } };
  }),
  components: schema.components,
  graphql: true,
  config: { media: schema.media, users: schema.users },
});
