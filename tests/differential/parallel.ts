// Writes at the same time. The plain app makes them one after another, which is one of the orders
// that could occur. The writes are chosen so that their order decides little, and `inAnyOrder`
// leaves that little out of the comparison.
import { CLIENT } from '../support/database';
import { withoutLinks, writesAmong } from './compare';
import { FILE, isLink, LOCALES, MORE_LOCALES, restRequest, WORDS } from './data';

const DOCUMENT_ID = /\b[a-z]+\d+x\d+\b/g;

/** Relations that several new entries can have to one target without taking it from each other. */
const SHAREABLE = ['parent', 'common', 'boss', 'peers'];

const isShared = (attribute) => attribute.pluginOptions?.i18n.localized === false;
const isScalar = (attribute) => ['string', 'uid', 'integer'].includes(attribute.type);
const isEditable = (type) => (row) => !type.draftAndPublish || !row.isPublished;

function write({ random }, type, api, method, { id, documentId, locale }, data?) {
  const { uid } = type;
  if (api === 'query') {
    const version = { locale, ...(type.draftAndPublish && { publishedAt: null }) };
    const params = id ? { where: { id }, data } : { data: { ...data, ...version } };
    return { calls: [{ api, uid, method, params }] };
  }
  const params = {
    ...(documentId && { documentId }),
    ...(type.localized && locale && { locale }),
    ...(data && { status: 'draft', data }),
  };
  return data && random.chance(0.5)
    ? { request: restRequest(type, method, params) }
    : { calls: [{ api, uid, method, params }] };
}

function newEntry(step, type, api) {
  const { random, rows, schema } = step;
  const data = { name: random.pick(WORDS) };
  const targets = [];
  for (const name of SHAREABLE.filter((name) => type.attributes[name])) {
    const target = schema.types.find(({ uid }) => uid === type.attributes[name].target);
    // The oldest, so that the writes have it in common.
    const row = rows[target.uid].find(isEditable(target));
    if (!row || (name !== 'parent' && random.chance(0.5))) continue;
    data[name] = api === 'query' ? row.id : row.documentId;
    targets.push(row.documentId);
  }
  const version = type.localized ? { locale: LOCALES[0] } : {};
  return { targets, write: write(step, type, api, 'create', version, data) };
}

/** A document and those that it links to, or that link to it. */
function neighboursOf({ entries }, documentId) {
  const lines = Object.entries(entries).map((entry) => JSON.stringify(entry).match(DOCUMENT_ID));
  return lines.flatMap((ids) => {
    if (!ids?.includes(documentId)) return [];
    return ids[0] === documentId ? ids : [ids[0]];
  });
}

function change(step, type, api, row) {
  const { random } = step;
  const replacing = ['delete', ...(type.draftAndPublish ? ['publish', 'publish'] : [])];
  const method = api === 'documents' && random.chance(0.4) ? random.pick(replacing) : 'update';
  const data = {
    name: random.pick(WORDS),
    size: random.below(5),
    ...(type.attributes.leaf && api !== 'query' && { leaf: { name: random.pick(WORDS) } }),
  };
  return {
    documentId: row.documentId,
    relinks: method !== 'update',
    targets: neighboursOf(step, row.documentId),
    write: write(step, type, api, method, row, method === 'update' ? data : undefined),
  };
}

/** Plain Strapi can lose links or deadlock when it rewrites the links of a target in two writes. */
const collide = (one, other) =>
  (one.documentId && one.documentId === other.documentId) ||
  ((one.relinks || other.relinks) && one.targets.some((id) => other.targets.includes(id)));

/** Each write also updates one entry of another type, as comments would update their task. */
function commonHooks({ random, schema }, type) {
  const others = schema.types.filter((other) => other !== type);
  const other = type.attributes.parent?.target ?? random.pick(others).uid;
  const hook = { kind: 'update', uid: type.uid, other, api: 'query', word: random.pick(WORDS) };
  return ['afterCreate', 'afterUpdate'].map((action) => ({ ...hook, action }));
}

function toDocuments(step) {
  const { random, rows, schema } = step;
  const type = random.pick(
    schema.types.filter(
      ({ single, path, attributes }) => !single && (!path || rows[attributes.parent.target].length)
    )
  );
  const hooks = random.chance(0.4) ? commonHooks(step, type) : [];
  // On MariaDB a new link locks its target against updates until the commit. So plain Strapi
  // deadlocks too when hooks update that target within the Document Service's transactions.
  const apis =
    hooks.length > 0 && CLIENT === 'mysql' ? ['query'] : ['documents', 'documents', 'query'];
  // A new row takes over the links that were left to its id, and the order of writes decides the ids.
  const hasLooseLinks = JSON.stringify(step.entries).includes(`"a deleted ${type.uid}`);
  const planned = [];
  for (let left = 3 + random.below(3); left > 0; left -= 1) {
    const api = random.pick(apis);
    const row = random.chance(0.7) && random.pick(rows[type.uid].filter(isEditable(type)));
    const next = row ? change(step, type, api, row) : newEntry(step, type, api);
    const takesId = (each) => hasLooseLinks && (!each.documentId || each.relinks);
    if (!planned.some((other) => collide(next, other) || [next, other].every(takesId)))
      planned.push(next);
  }
  return {
    parallel: planned.map((each) => each.write),
    hooks,
    // Links that are added at once can get the same place in their target's order, in plain Strapi
    // too. A later publish would show that, so the test takes such writes back after comparing them.
    mayTie: planned.filter((each) => !each.documentId && each.targets.length > 0).length > 1,
  };
}

/** Saves every locale of a document at once. If no document has enough, it adds locales to one. */
function toLocales(step) {
  const { random, rows, schema } = step;
  const documents = schema.types
    .filter(({ attributes }) => isShared(attributes.size))
    .flatMap((type) => {
      // A save of a row that `db.query` left without a locale would go to the default locale's row.
      const drafts = rows[type.uid].filter((row) => row.locale && isEditable(type)(row));
      const versionsOf = (row) => drafts.filter(({ documentId }) => documentId === row.documentId);
      return drafts.map((row) => ({ type, versions: versionsOf(row) }));
    });
  const translated = random.pick(documents.filter(({ versions }) => versions.length > 2));
  const { type, versions } = translated ?? random.pick(documents) ?? {};
  if (!type) return toDocuments(step);
  const [{ documentId, parent }] = versions;

  if (!translated) {
    const calls = [...LOCALES, ...MORE_LOCALES]
      .filter((locale) => !versions.some((version) => version.locale === locale))
      .map((locale) => ({ documentId, locale, data: { name: random.pick(WORDS), parent } }))
      .map((params) => ({ api: 'documents', uid: type.uid, method: 'update', params }));
    return { calls, transaction: 'commit' };
  }
  const data = versions.map((_, index) => ({ name: random.pick(WORDS), size: 10 + index }));
  return {
    parallel: versions.map((row, at) => write(step, type, 'documents', 'update', row, data[at])),
    hooks: [],
    locales: { uid: type.uid, documentId, data },
  };
}

export const parallelWrites = (step) => step.random.pick([toDocuments, toLocales])(step);

const mapValues = (object, map) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value, key)]));

const ownFields = (entry, skipped) =>
  Object.entries(entry ?? {}).filter(
    ([name, value]) => typeof value !== 'object' && !skipped.includes(name)
  );

/**
 * i18n copies a save's shared fields to the other locales after its commit, if they have changed.
 * So each locale ends with the value of any one save, and the number of copies is open.
 */
function withAnyCopies({ stored, runs, ...rest }, { uid, documentId, data }, shared, before) {
  const isVersion = (key) => key.startsWith(`${uid} ${documentId} `);
  const earlier = Object.keys(before.entries)
    .filter(isVersion)
    .flatMap((key) => before.entries[key]);
  const masked = (entry) => {
    const fields = shared.map(([name, attribute]) => {
      const isPossible = [...(name in data[0] ? data : earlier)].some(
        (source) => source[name] === entry[name]
      );
      return [name, !isScalar(attribute) || isPossible ? 'of any locale' : entry[name]];
    });
    return { ...entry, ...Object.fromEntries(fields) };
  };
  // Copies of components and of links to files can overtake each other, and leave rows behind.
  const copiesRows = shared.some(([, attribute]) => !isScalar(attribute));
  const isLeftOver = (key) => copiesRows && (key.startsWith('unused') || key.startsWith(FILE));
  const isCopying = (key) =>
    key.endsWith('outside a transaction') &&
    !key.startsWith('middleware') &&
    (!key.includes(`Update ${uid}`) || runs[key] <= data.length * (data.length - 1));
  const without = (object, test) =>
    Object.fromEntries(Object.entries(object).filter(([key]) => !test(key)));
  return {
    ...rest,
    stored: mapValues(without(stored, isLeftOver), (same, key) =>
      isVersion(key) && key.endsWith(rest.status) ? same.map(masked) : same
    ),
    runs: without(runs, (key) => isCopying(key) || (copiesRows && key.includes(' parts.'))),
  };
}

const NO_TARGET = /^(LINK_NOT_FOUND|23503|ER_NO_REFERENCED_ROW_2|SQLITE_CONSTRAINT_FOREIGNKEY)$/;

/** The plugin has an error of its own for a link that a foreign key refuses. */
const alike = (error) =>
  NO_TARGET.test(error?.details?.code ?? error?.code)
    ? 'a link without a target'
    : withoutLinks(error);

/** What an app's outcome of parallel writes must be, in whichever order they ran. */
export function inAnyOrder({ answer, entries, events, runs }, { operation, schema, before }) {
  const { locales } = operation;
  const type = schema.types.find(({ uid }) => uid === locales?.uid);
  const shared = Object.entries(type?.attributes ?? {}).filter(([, each]) => isShared(each));
  // A save gives back the shared fields that it did not name as another's copy may have left them.
  const open = ['id', ...shared.map(([name]) => name).filter((name) => !(name in locales.data[0]))];
  const linksOf = (key) => schema.types.find(({ uid }) => key.startsWith(`${uid} `))?.attributes;
  const outcome = {
    answers: answer.map(({ error, status, result }) => {
      const written = result?.entries ?? [result?.data ?? result];
      return {
        error: alike(error),
        status,
        entries: written.map((entry) => ownFields(entry, open)),
      };
    }),
    // Links from several writes to one target come in the order of those writes.
    stored: mapValues(entries, (same, key) =>
      linksOf(key)
        ? same.map((entry) =>
            mapValues(entry, (value, name) =>
              linksOf(key)[name]?.mappedBy && isLink(linksOf(key)[name]) ? value.toSorted() : value
            )
          )
        : same
    ),
    // Strapi reads an event's entry after the commit, when other writes may have changed it.
    events: events
      .filter(({ name }) => name.startsWith('entry.'))
      .map(({ name, uid, value }) => [name, uid, value?.documentId, value?.locale].join(' ')),
    // A failing write may read less, as `by-design.ts` allows for a single one.
    runs: answer.some(({ error }) => error) ? writesAmong(runs) : runs,
  };
  if (!locales) return outcome;
  const status = type.draftAndPublish ? 'draft' : 'published';
  return withAnyCopies({ ...outcome, status }, locales, shared, before);
}
