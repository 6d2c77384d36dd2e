// The list "Differences from plain Strapi" of docs/code.md. Each rule gets the operation, what
// was stored `before` it, and the outcomes in the `plain` app and the `tenant`'s.
import { isDeepStrictEqual } from 'node:util';

import { omitBy } from 'lodash';

import { normalize, withoutLinks, writesAmong } from './compare';

const codeOf = ({ answer }) => answer.error?.details?.code;

/** Work that a hook has put off is no part of the write. */
const changedNothing = ({ atAnswer, entries }, { before, since }) =>
  isDeepStrictEqual(normalize(atAnswer || entries, since), normalize(before.entries, since));

/** Strapi began to write a version of a document before it had finished the one before. */
const wroteSideBySide = ({ events }) =>
  events.some(
    ({ name, uid }, index) =>
      name.startsWith('before') && events[index + 1]?.name === name && events[index + 1].uid === uid
  );

/** An outcome without what one of those writes can read of another, or do before another fails. */
function outline({ answer, entries, events, runs }, since) {
  const ownFields = (entry) =>
    Object.fromEntries(
      Object.entries(entry ?? {}).filter(([, value]) => typeof value !== 'object')
    );
  const writes = answer.error ? [] : events.filter(({ name }) => !name.startsWith('read'));
  const { result, ...rest } = answer;
  return normalize(
    {
      answer: {
        ...rest,
        entries: [result ?? []]
          .flat()
          .flatMap((each) => each?.entries ?? [each])
          .map(ownFields),
      },
      stored: entries,
      runs: answer.error ? {} : runs,
      // The event of a `before` hook has the names of the fields, and no entry.
      events: writes.map((event) =>
        Array.isArray(event.value) ? event : { ...event, value: ownFields(event.value) }
      ),
    },
    since
  );
}

function versionsOf(entries, uid) {
  return Object.entries(entries)
    .filter(([key]) => key.startsWith(`${uid} `))
    .flatMap(([key, same]) => same.map((entry) => ({ ...entry, key, status: key.split(' ')[3] })));
}

/** Whether the drafts of a type on a path share one parent, and each version links to its own. */
function hasOneOwner(type, parentType, entries) {
  const [versions, parents] = [versionsOf(entries, type.uid), versionsOf(entries, parentType.uid)];
  const linksOf = ({ parent = [] }) => parents.filter(({ key }) => parent.includes(key));
  return versions.every((version) => {
    const siblings = versions.filter(({ documentId }) => documentId === version.documentId);
    const drafts = siblings.filter(({ status }) => status === 'draft');
    const isApart = version.status === 'published' && linksOf(version).length > 0;
    const deciding = isApart ? [version] : drafts.length > 0 ? drafts : siblings;
    const owners = new Set(deciding.flatMap(linksOf).map(({ documentId }) => documentId));
    const candidates = parents.filter(({ documentId }) => owners.has(documentId));
    const statuses =
      type.draftAndPublish && parentType.draftAndPublish
        ? [version.status]
        : ['draft', 'published'];
    const due = statuses.filter((status) => candidates.some((parent) => parent.status === status));
    // A draft must have a link, even where its parent has only been published.
    if (due.length === 0 && version.status === 'draft') return false;
    const linked = linksOf(version).map(({ status }) => status);
    // All versions of an entry without locales link to the same locale of their parent.
    const leading = siblings.find(({ status }) => status === 'draft') ?? version;
    const wanted = version.locale ?? linksOf(leading)[0]?.locale;
    const isInLocale = ({ status, locale }) =>
      locale === wanted ||
      !candidates.some((other) => other.status === status && other.locale === wanted);
    return (
      owners.size === 1 &&
      linksOf(version).every(isInLocale) &&
      isDeepStrictEqual(linked.sort(), due)
    );
  });
}

/** Plain Strapi has stored what the plugin never does, so the two apps cannot go on from here. */
export const breaksOwnership = ({ types }, { entries }) =>
  types.some((type) => {
    const parentType = types.find(({ uid }) => uid === type.attributes.parent?.target);
    return parentType && !hasOneOwner(type, parentType, entries);
  });

const hasSecondSingle = ({ types }, { entries }) =>
  types.some(
    ({ uid, single }) =>
      single && new Set(versionsOf(entries, uid).map(({ documentId }) => documentId)).size > 1
  );

/** The versions that link to a row that is not there, as the keys of `entries`. */
const withLooseLinks = ({ entries }) =>
  Object.keys(entries).filter((key) => JSON.stringify(entries[key]).includes('"a deleted '));

/** An outcome without the counts of polymorphic links, for the entries of which one has no target. */
function withoutLooseCounts({ answer, entries, events, runs }, { before, plain, since }) {
  const loose = [before, ...plain.midway].flatMap(withLooseLinks).map((key) => key.split(' ')[1]);
  const masked = JSON.parse(JSON.stringify({ answer, entries, events, runs }), (_, value) =>
    loose.includes(value?.documentId)
      ? omitBy(value, (field, name) => ['spot', 'pins'].includes(name) && field?.count >= 0)
      : value
  );
  return normalize(masked, since);
}

/** Strapi checks the links to each type side by side, and names the first check that fails. */
const namesBadLinks = ({ answer }) =>
  /^(Invalid relations|\d+ relation\(s\) of type)/.test(answer.error?.message);

const hasFailed = ({ answer }) => [answer, answer.result].flat().some((each) => each?.error);

/** Strapi rolls a failed write back without waiting for the reads that it began beside the fault. */
function runsAnywhere({ runs }, key) {
  const hook = key.replace(/ (in|outside) a transaction$/, '');
  return (runs[`${hook} in a transaction`] ?? 0) + (runs[`${hook} outside a transaction`] ?? 0);
}

function withoutReads({ answer, entries, events, runs }, since) {
  return normalize({ answer, entries, events, runs: writesAmong(runs) }, since);
}

/** Strapi writes components side by side, and one can finish after another has failed the write. */
const withoutComponents = ({ entries, runs, ...rest }) => ({
  ...rest,
  entries: omitBy(entries, (_, key) => key.startsWith('unused ')),
  runs: omitBy(runs, (_, key) => key.includes(' parts.')),
});

const BY_DESIGN = {
  'one owner per document': ({ schema, plain, tenant, ...start }) =>
    [plain, ...plain.midway].some((stored) => breaksOwnership(schema, stored)) ||
    (plain.answer.error && codeOf(tenant) === 'OWNER_REQUIRED' && changedNothing(tenant, start)),

  'one entry of a single type': ({ schema, plain, tenant, ...start }) =>
    codeOf(tenant) === 'VALUE_TAKEN' &&
    changedNothing(tenant, start) &&
    (plain.answer.error !== undefined ||
      [plain, ...plain.midway].some((stored) => hasSecondSingle(schema, stored))),

  'a link needs its target': ({ operation, plain, tenant, ...start }) =>
    (operation.traits.includes('missing target') ||
      plain.answer.error ||
      withLooseLinks(plain).length > withLooseLinks(start.before).length) &&
    codeOf(tenant) === 'LINK_NOT_FOUND' &&
    // What a `before` hook of `db.query` has written stays, in both apps.
    (changedNothing(tenant, start) ||
      (plain.answer.error !== undefined && isDeepStrictEqual(plain.stored, tenant.stored))),

  'a link without a target is not counted': (outcome) =>
    isDeepStrictEqual(
      withoutLooseCounts(outcome.plain, outcome),
      withoutLooseCounts(outcome.tenant, outcome)
    ),

  'a value that the database refuses': ({ plain, tenant, ...start }) =>
    // Strapi may swallow the first error, and fail on the transaction that it has aborted.
    /^(22|25P02)/.test(plain.answer.error?.code) &&
    codeOf(tenant) === 'INVALID_INPUT' &&
    changedNothing(tenant, start),

  'of two faults in one write': ({ plain, tenant, ...start }) =>
    [plain, tenant].every((side) => namesBadLinks(side) && changedNothing(side, start)) &&
    plain.answer.error.message !== tenant.answer.error.message &&
    [plain, tenant].some(({ answer }) => answer.error.message === 'Invalid relations'),

  'a refused copy repeats no links': ({ plain, tenant, ...start }) =>
    plain.answer.error?.details?.errors !== undefined &&
    JSON.stringify(tenant.answer) === withoutLinks(plain.answer) &&
    changedNothing(tenant, start),

  'writes run one at a time': ({ plain, tenant, since, whole = plain }) =>
    wroteSideBySide(whole) && isDeepStrictEqual(outline(plain, since), outline(tenant, since)),

  'a caught failure changes nothing': ({ operation, plain, tenant, ...start }) =>
    operation.transaction === 'catch' &&
    plain.answer.error !== undefined &&
    isDeepStrictEqual(plain.answer, tenant.answer) &&
    changedNothing(tenant, start),

  'a failing write may read less': ({ plain, tenant, since }) =>
    hasFailed(plain) &&
    // On PostgreSQL, a read fails before its `after` hook if a statement beside it has failed first.
    Object.keys(tenant.runs).every(
      (key) => runsAnywhere(tenant, key) <= runsAnywhere(plain, key.replace(/^after/, 'before'))
    ) &&
    isDeepStrictEqual(withoutReads(plain, since), withoutReads(tenant, since)),

  'a failed write leaves no components': ({ plain, tenant, ...start }) =>
    plain.answer.error !== undefined &&
    changedNothing(tenant, start) &&
    isDeepStrictEqual(
      withoutReads(withoutComponents(plain), start.since),
      withoutReads(withoutComponents(tenant), start.since)
    ),
};

/** In a transaction that catches errors, the first call that went differently, as an operation. */
function firstDeviation(outcome) {
  const { plain, tenant, before, since } = outcome;
  const at = ({ answer, midway }, index) => ({
    answer: answer.result[index],
    entries: midway[index].entries,
  });
  const index = plain.midway.findIndex(
    (_, index) =>
      !isDeepStrictEqual(normalize(at(plain, index), since), normalize(at(tenant, index), since))
  );
  if (index < 0) return outcome;
  const alone = (side) => ({ ...side, ...at(side, index), events: [], runs: {} });
  return {
    ...outcome,
    // Events are recorded for the transaction, and not for each call.
    whole: plain,
    before: plain.midway[index - 1] ?? before,
    plain: alone(plain),
    tenant: alone(tenant),
  };
}

/** The name of the rule that accepts a difference, if there is one. */
export function reasonFor(outcome) {
  const { operation, plain, tenant } = outcome;
  const catches = operation.transaction === 'catch' && plain.answer.result && tenant.answer.result;
  const judged = catches ? firstDeviation(outcome) : outcome;
  return Object.keys(BY_DESIGN).find((name) => BY_DESIGN[name](judged));
}
