// Filters, sorts and populates, in the words of the step's `api`.
import { STRAPI_HAS } from '../support/features';
import { isLink, isToMany, WORDS } from './data';

export const attributesOf = ({ schema }, { target, component }) =>
  component
    ? schema.components[component.replace('parts.', '')]
    : (schema.types.find(({ uid }) => uid === target)?.attributes ?? { name: {} });

/** What a filter or a sort can go through. */
const joinable = (attributes) =>
  Object.entries(attributes).filter(
    ([, { type, relation }]) =>
      type === 'component' || (type === 'relation' && !relation.startsWith('morph'))
  );

export function filtersFor(step, attributes, depth = 2) {
  const { random } = step;
  const word = () => random.pick(WORDS);
  const [name, joined] = random.pick(joinable(attributes)) ?? [];
  // GraphQL cannot filter by id.
  const key = step.api === 'graphql' ? 'name' : 'id';
  const deeper = () => filtersFor(step, attributes, depth - 1);
  const kinds = {
    name: () => ({
      name: random.pick([
        word(),
        { $ne: word() },
        { $in: [word(), word()] },
        { $containsi: 'E' },
        { $null: true },
      ]),
    }),
    id: () => ({ id: { [random.pick(['$gt', '$lte', '$ne'])]: random.below(8) } }),
    through: () => ({ [name]: filtersFor(step, attributesOf(step, joined), depth - 1) }),
    unlinked: () => ({ [name]: { [key]: { [random.pick(['$null', '$notNull'])]: true } } }),
    combined: () => ({ [random.pick(['$or', '$and'])]: [deeper(), deeper()] }),
    negated: () => ({ $not: deeper() }),
  };
  const [nests, joins] = [Number(depth > 0), Number(depth > 0 && name !== undefined)];
  return kinds[
    random.weighted({
      name: 3,
      id: Number(key === 'id'),
      through: 3 * joins,
      unlinked: joins,
      combined: nests,
      negated: nests,
    })
  ]();
}

/** Ends with the id, because SQL leaves the order of equal rows open. */
export function sortFor(step, attributes) {
  const { random } = step;
  const direction = () => random.pick(['asc', 'desc']);
  const toOne = joinable(attributes).filter(([, link]) => isLink(link) && !isToMany(link));
  const [name] = (random.chance(0.3) && random.pick(toOne)) || [];
  const byName = { name: direction() };
  return [...(random.chance(0.7) ? [name ? { [name]: byName } : byName] : []), { id: direction() }];
}

function populateOne(step, attribute, depth) {
  const { random, api } = step;
  const { type, relation, components } = attribute;
  if (type === 'dynamiczone') {
    const each = (component) => [
      component,
      populateOne(step, { type: 'component', component }, depth),
    ];
    return { on: Object.fromEntries(components.map(each)) };
  }
  const isCounted = STRAPI_HAS.morphCounts || relation !== 'morphToOne';
  if (isLink(attribute) && random.chance(0.15) && isCounted) return { count: true };
  if (type === 'media' || relation?.startsWith('morph') || depth === 0) return true;
  const attributes = attributesOf(step, attribute);
  const [filters, sort] = api === 'query' ? ['where', 'orderBy'] : ['filters', 'sort'];
  return {
    populate: populateFor(step, attributes, depth - 1),
    ...(relation && random.chance(0.25) && { [filters]: filtersFor(step, attributes, 1) }),
    ...(relation && random.chance(0.2) && { [sort]: sortFor(step, attributes) }),
  };
}

export function populateFor(step, attributes, depth = 1) {
  const { random, api } = step;
  if (random.chance(0.25)) return api === 'query' ? true : '*';
  const nested = Object.entries(attributes).filter(
    ([, attribute]) => isLink(attribute) || attribute.component || attribute.components
  );
  return Object.fromEntries(
    random.some(nested, 3).map(([name, attribute]) => [name, populateOne(step, attribute, depth)])
  );
}
