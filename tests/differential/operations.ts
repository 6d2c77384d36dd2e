// An operation is plain data: a REST `request`, a `graphql` one, an `upload`, `calls` for a custom
// controller, or several of these in `parallel`.
import { anyRow, dataFor, FILE, LOCALES, restRequest, WORDS } from './data';
import { graphqlFor } from './graphql';
import { parallelWrites } from './parallel';
import { filtersFor, populateFor, sortFor } from './queries';

/** More documents than this in a type only make operations slower. */
const ENOUGH = 6;

const documentsIn = ({ rows }, uid) => new Set(rows[uid].map((row) => row.documentId)).size;
const sometimes = ({ random }, share, make) => (random.chance(share) ? make() : {});

function readParams(step, { attributes }) {
  const { random, api } = step;
  const [filters, sort, offset] =
    api === 'query' ? ['where', 'orderBy', 'offset'] : ['filters', 'sort', 'start'];
  const page = sometimes(step, 0.3, () => ({
    [offset]: random.below(3),
    limit: 1 + random.below(4),
  }));
  return {
    ...sometimes(step, 0.6, () => ({ [filters]: filtersFor(step, attributes) })),
    ...sometimes(step, 0.1, () => ({ _q: random.pick(WORDS) })),
    [sort]: sortFor(step, attributes),
    ...(['rest', 'graphql'].includes(api) ? { pagination: page } : page),
    ...sometimes(step, 0.03, () => ({
      [random.pick([filters, sort, 'populate'])]: random.pick([
        'unknown',
        { unknown: 1 },
        { name: { $what: 1 } },
      ]),
    })),
  };
}

function documentCall(step, type, method) {
  const { random } = step;
  const row = anyRow(step, type.uid);
  const takesMany = [
    'findMany',
    'count',
    'delete',
    'publish',
    'unpublish',
    'discardDraft',
  ].includes(method);
  const isList = ['findMany', 'findFirst', 'count'].includes(method);
  const takesStatus = isList || ['findOne', 'create', 'update'].includes(method);
  const locale = random.pick([
    row.locale ?? undefined,
    undefined,
    ...LOCALES,
    ...(takesMany ? ['*'] : []),
  ]);
  const params = {
    ...(!isList && method !== 'create' && { documentId: row.documentId }),
    ...(type.localized && locale && { locale }),
    ...(takesStatus &&
      sometimes(step, 0.7, () => ({ status: random.pick(['draft', 'published']) }))),
    ...sometimes(step, 0.6, () => ({ populate: populateFor(step, type.attributes) })),
    ...sometimes(step, 0.1, () => ({ fields: ['name'] })),
    ...(isList && readParams(step, type)),
    ...(method === 'create' && { data: dataFor(step, type) }),
    ...(method === 'update' && { data: dataFor(step, type, row) }),
    ...(method === 'clone' && { data: dataFor(step, type, { parent: row.parent }) }),
  };
  return { api: 'documents', uid: type.uid, method, params };
}

function queryCall(step, type, method) {
  const { random } = step;
  const row = anyRow(step, type.uid);
  const fresh = () => ({
    ...dataFor(step, type),
    ...(type.localized && { locale: random.pick(LOCALES) }),
    ...(type.draftAndPublish && random.chance(0.7) && { publishedAt: null }),
  });
  const several = () =>
    random.pick([
      { documentId: row.documentId },
      { id: [row.id, anyRow(step, type.uid).id] },
      filtersFor(step, type.attributes, 1),
    ]);
  const populate = sometimes(step, 0.5, () => ({ populate: populateFor(step, type.attributes) }));
  const read = () => ({ ...populate, ...readParams(step, type) });
  const params = {
    create: () => ({ data: fresh(), ...populate }),
    createMany: () => ({ data: [fresh(), fresh()] }),
    update: () => ({ where: { id: row.id }, data: dataFor(step, type, row), ...populate }),
    updateMany: () => ({ where: several(), data: dataFor(step, type, row) }),
    delete: () => ({ where: { id: row.id }, ...populate }),
    deleteMany: () => ({ where: several() }),
  };
  return { api: 'query', uid: type.uid, method, params: (params[method] ?? read)() };
}

function chooseMethod(step, type) {
  const count = documentsIn(step, type.uid);
  const [grow, shrink] = [count < ENOUGH && !type.single ? 1 : 0, count < ENOUGH ? 1 : 4];
  const isShort = count < (type.single ? 1 : 3);
  const common = {
    create: isShort ? 40 : type.single ? 1 : 4 * grow,
    update: 10,
    delete: shrink,
    findMany: 4,
    findOne: 1,
  };
  const drafts = type.draftAndPublish ? { publish: 5, unpublish: 2, discardDraft: 3 } : {};
  const more = {
    documents: { clone: 2 * grow, findFirst: 1, count: 1, ...drafts },
    query: { createMany: 2 * grow, updateMany: 3, deleteMany: shrink, count: 1, findWithCount: 1 },
  };
  return step.random.weighted({ ...common, ...more[step.api] });
}

function anyType({ random, schema, rows }) {
  return random.pick(
    schema.types.filter(
      ({ path, attributes }) => !path || rows[attributes.parent.target].length > 0
    )
  );
}

function call(base, api, type = anyType(base)) {
  const step = { ...base, api };
  return (api === 'query' ? queryCall : documentCall)(step, type, chooseMethod(step, type));
}

function request(step) {
  const type = anyType(step);
  const { method, params } = call(step, 'rest', type);
  return { request: restRequest(type, method, params) };
}

function graphql(step) {
  const type = anyType(step);
  const { method, params } = call(step, 'graphql', type);
  return { graphql: graphqlFor({ ...step, api: 'graphql' }, type, method, params) };
}

function file(step) {
  const { random, rows, schema } = step;
  if (rows[FILE].length >= 4)
    return { request: { verb: 'DELETE', path: `upload/files/${anyRow(step, FILE).id}` } };
  const type = random.pick(schema.types);
  const field = random.pick(['cover', 'gallery']);
  const row = type.attributes[field] && random.pick(rows[type.uid]);
  return {
    upload: {
      name: `${random.pick(WORDS)}.txt`,
      fields: row ? { ref: type.uid, refId: row.id, field } : {},
    },
  };
}

function transaction(step) {
  const { random, traits } = step;
  // The first call may delete what the second links to.
  traits.add('missing target');
  const calls = [0, 1].map(() => call(step, random.pick(['documents', 'query'])));
  return { calls, transaction: random.pick(['commit', 'catch', 'throw']) };
}

export function generateOperation(random, schema, { rows, entries }) {
  const step = { random, schema, rows, entries, traits: new Set() };
  const kinds = {
    request,
    graphql,
    parallelWrites,
    file,
    transaction,
    documents: () => ({ calls: [call(step, 'documents')] }),
    query: () => ({ calls: [call(step, 'query')] }),
    knex: () => ({
      calls: [
        {
          api: 'knex',
          uid: random.pick(schema.types).uid,
          method: 'byName',
          params: random.pick(['asc', 'desc']),
        },
      ],
    }),
  };
  const weights = {
    request: 6,
    graphql: 4,
    parallelWrites: 3,
    documents: 10,
    query: 5,
    transaction: 2,
    knex: 1,
    file: rows[FILE].length < 2 ? 8 : 1,
  };
  return { ...kinds[random.weighted(weights)](step), traits: [...step.traits] };
}

const HOOK_MOMENTS = {
  change: ['beforeCreate', 'beforeUpdate', 'beforeUpdateMany'],
  replace: ['beforeCreate', 'beforeUpdate'],
  read: [
    'beforeCreate',
    'afterCreate',
    'beforeUpdate',
    'afterUpdate',
    'afterDelete',
    'afterUpdateMany',
    'afterDeleteMany',
    'afterCreateMany',
  ],
  create: ['beforeCreate', 'afterCreate', 'afterUpdate', 'beforeDelete', 'afterDelete'],
  update: ['afterCreate', 'beforeUpdate', 'afterUpdate', 'afterDelete'],
  knex: ['beforeCreate', 'afterCreate', 'afterUpdate', 'afterDelete', 'afterCreateMany'],
  later: ['beforeCreate', 'afterCreate', 'afterUpdate', 'afterDelete'],
  throw: ['beforeCreate', 'afterCreate', 'beforeUpdate', 'afterUpdate', 'afterDelete'],
};

/** A hook writes only to a later type than its own, so that no chain of hooks is endless. */
export function generateHooks(random, { types }) {
  return Array.from({ length: random.below(6) }, () => {
    const index = random.below(types.length);
    const other = random.pick(
      types.slice(index + 1).filter(({ path, single }) => !path && !single)
    );
    const kind = random.pick(
      Object.keys(HOOK_MOMENTS).filter(
        (name) => other || !['create', 'update', 'later'].includes(name)
      )
    );
    return {
      kind,
      uid: types[index].uid,
      action: random.pick(HOOK_MOMENTS[kind]),
      other: other?.uid,
      api: random.pick(['documents', 'query']),
      word: random.pick(WORDS),
    };
  });
}
