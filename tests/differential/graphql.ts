// Turns a call of the Document Service into the GraphQL query or mutation that does the same.
import { isLink, isToMany, typeNameOf } from './data';
import { attributesOf, filtersFor } from './queries';

const isObject = (value) => typeof value === 'object' && value !== null;

function literal(value) {
  if (Array.isArray(value)) return `[${value.map(literal)}]`;
  if (!isObject(value)) return JSON.stringify(value);
  return `{${Object.entries(value).map(([key, item]) => `${key}: ${literal(item)}`)}}`;
}

/** GraphQL's operators have no `$`, and it has no short form of `$eq`. */
function filtersIn(value) {
  if (Array.isArray(value)) return value.map(filtersIn);
  if (!isObject(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [
      key.replace('$', ''),
      key.startsWith('$') || isObject(item) ? filtersIn(item) : { eq: item },
    ])
  );
}

/** `{ boss: { name: 'asc' } }` becomes `boss.name:asc`. */
function sortIn(sort) {
  if (!isObject(sort)) return sort;
  const [[name, rest]] = Object.entries(sort);
  return `${name}${isObject(rest) ? '.' : ':'}${sortIn(rest)}`;
}

function argumentsOf({ documentId, locale, status, filters, sort, pagination, data }) {
  const plain = {
    documentId,
    locale,
    pagination,
    filters: filters && filtersIn(filters),
    sort: sort && [sort].flat().map(sortIn),
  };
  const all = Object.entries(plain)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}: ${literal(value)}`)
    .concat(status ? `status: ${status.toUpperCase()}` : [], data ? 'data: $data' : []);
  return all.length > 0 ? `(${all})` : '';
}

function nestedField(step, name, attribute, depth) {
  const { random, schema } = step;
  const fragment = (uid, fields) => `... on ${typeNameOf(uid)} { ${fields} }`;
  const inner = (target) => selection(step, attributesOf(step, target), depth - 1);
  if (attribute.type === 'media') return `${name} { documentId name url }`;
  if (attribute.type === 'component') return `${name} { id ${inner(attribute)} }`;
  if (attribute.type === 'dynamiczone') {
    const each = attribute.components.map((component) => fragment(component, inner({ component })));
    return `${name} { __typename ${each} }`;
  }
  if (!attribute.target)
    return `${name} { __typename ${schema.types.map(({ uid }) => fragment(uid, 'documentId'))} }`;
  const fields = `{ documentId publishedAt ${inner(attribute)} }`;
  if (!isToMany(attribute)) return `${name} ${fields}`;
  const target = schema.types.find(({ uid }) => uid === attribute.target);
  const isFiltered = !target.single && random.chance(0.25);
  const given = isFiltered ? argumentsOf({ filters: filtersFor(step, target.attributes, 1) }) : '';
  return random.chance(0.2)
    ? `${name}_connection${given} { nodes ${fields} }`
    : `${name}${given} ${fields}`;
}

function selection(step, attributes, depth) {
  // GraphQL has no field for the far side of a polymorphic relation.
  const nested = Object.entries(attributes).filter(
    ([, attribute]) =>
      (isLink(attribute) && !attribute.morphBy) || attribute.component || attribute.components
  );
  const chosen = step.random.some(nested, depth);
  return ['name', ...chosen.map(([name, each]) => nestedField(step, name, each, depth))].join(' ');
}

export function graphqlFor(step, type, method, params) {
  const { name, single, localized, attributes } = type;
  const { documentId, locale, status, filters, sort, pagination, data } = params;
  const typeName = typeNameOf(type.uid);
  const versions = localized ? 'locale localizations { locale name }' : '';
  const fields = `{ documentId size publishedAt ${versions} ${selection(step, attributes, 2)} }`;
  const entry = { ...(!single && { documentId }), locale };

  if (method === 'delete')
    return { query: `mutation { delete${typeName}${argumentsOf(entry)} { documentId } }` };
  if (data) {
    const field = `${single ? 'update' : method}${typeName}${argumentsOf({ ...entry, status, data })}`;
    return {
      query: `mutation ($data: ${typeName}Input!) { ${field} ${fields} }`,
      variables: { data },
    };
  }
  if (single || method === 'findOne')
    return { query: `{ ${name}${argumentsOf({ ...entry, status })} ${fields} }` };
  const given = argumentsOf({ locale, status, filters, sort, pagination });
  return {
    query: step.random.chance(0.3)
      ? `{ ${name}s_connection${given} { nodes ${fields} pageInfo { total pageCount } } }`
      : `{ ${name}s${given} ${fields} }`,
  };
}
