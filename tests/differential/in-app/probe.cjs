// Runs inside both apps: makes calls for the test, and tells it what each operation left behind.
const { AsyncResource } = require('node:async_hooks');
const { createRequire } = require('node:module');
const { dirname, join } = require('node:path');
const { setImmediate: nextTurn } = require('node:timers/promises');

const { yup } = require('@strapi/utils');

const hooksFor = require('./hooks.cjs');
const settleOrder = require('./order.cjs');
const { describeStored } = require('./stored.cjs');
const tablesOf = require('./tables.cjs');

/** Both apps must give a document the same id. Strapi makes them in two places. */
function replaceDocumentIds(models, next) {
  for (const { uid, attributes } of models)
    if (attributes.documentId) attributes.documentId.default = () => next(uid.split('.')[1]);
  const core = dirname(createRequire(require.resolve('@strapi/strapi')).resolve('@strapi/core'));
  require(join(core, 'utils/transform-content-types-to-models.js')).createDocumentId = () =>
    next('clone');
}

/**
 * On PostgreSQL, a link with an id that is no number fails Strapi's check of links and aborts the
 * transaction. A check of a unique value beside it then throws, which yup does not catch, and plain
 * Strapi never answers. With this, the write gets the error about its link.
 */
function passAbortedUniqueChecks() {
  const schemas = Object.getPrototypeOf(yup.StringSchema.prototype);
  const { test } = schemas;
  schemas.test = function (...args) {
    const [name, message, check] = args;
    if (name !== 'unique') return test.apply(this, args);
    return test.call(this, name, message, async function (...values) {
      try {
        return await check.apply(this, values);
      } catch (error) {
        if (error.code === '25P02') return true;
        throw error;
      }
    });
  };
}

async function outcomeOf(work) {
  try {
    return { result: await work() };
  } catch ({ name, message, details, code }) {
    // A driver's message quotes the SQL, in which the plugin has its conditions.
    return { error: code ? { name: 'database error', code } : { name, message, details } };
  }
}

module.exports = function probe(strapi) {
  const tables = tablesOf(strapi);
  const { pool } = strapi.db.connection.client;
  let [hooks, events, rejections, midway, counts, step] = [[], [], [], [], {}, 0];
  let before, now, stored, hasWritten, bareCall, hooksOnce, onRelease;
  let runs = {};

  const note = (name, uid, value) => events.push(JSON.parse(JSON.stringify({ name, uid, value })));
  const putOff = [];
  const behaviours = hooksFor(strapi, {
    note,
    isBare: (uid) => bareCall?.uid === uid,
    // Bound, so that it keeps the hook's context as a timer would.
    afterAnswer: (work) => putOff.push(AsyncResource.bind(work)),
  });

  // The plugin finds the folder of an upload in its own way, because each group has one.
  const counted = new Set(tables.models.map(({ uid }) => uid));
  counted.delete('plugin::upload.folder');

  function countRun(what, uid) {
    if (!counted.has(uid)) return;
    const key = `${what} ${uid} ${strapi.db.inTransaction() ? 'in' : 'outside'} a transaction`;
    runs[key] = (runs[key] ?? 0) + 1;
  }

  // Soon after the start, a job of the upload plugin would count files during some operation.
  strapi.cron.stop();
  passAbortedUniqueChecks();
  settleOrder(strapi, tables.names);
  replaceDocumentIds(tables.models, (name) => {
    // Each of several parallel writes has its own series, so that their order does not matter.
    const write = strapi.requestContext.get()?.get('X-Write') ?? '';
    const series = `${name}${step}x${write}`;
    return `${series}${(counts[series] = (counts[series] ?? 0) + 1)}`;
  });
  pool.on('release', () => onRelease?.());
  process.on('unhandledRejection', (error) => rejections.push(error?.stack ?? String(error)));
  strapi.db.connection.on(
    'query',
    ({ sql }) => (hasWritten ||= /^(insert|update|delete|with)/i.test(sql))
  );
  strapi.eventHub.subscribe(async (name, { uid, entry, media } = {}) => {
    if (/^(entry|media)\./.test(name)) note(name, uid, entry ?? media);
  });
  strapi.documents.use(({ action, uid }, next) => {
    countRun(`middleware of ${action}`, uid);
    return next();
  });
  strapi.db.lifecycles.subscribe(async (event) => {
    const { action, model, params, result } = event;
    countRun(action, model.uid);
    if (!model.uid.startsWith('api::') || /Find|Count/.test(action)) return;
    note(
      action,
      model.uid,
      action.startsWith('before') ? Object.keys(params.data ?? {}).sort() : result
    );
    for (const hook of hooksOnce ?? hooks)
      if (hook.uid === model.uid && hook.action === action)
        await behaviours[hook.kind](event, hook);
  });

  /** Strapi emits events after the answer, and reads the entry for them first. */
  async function settle() {
    for (let idle = 0; idle < 3;) {
      await nextTurn();
      const busy = pool.numUsed() + pool.numPendingAcquires() + pool.numPendingValidations();
      idle = busy > 0 ? 0 : idle + 1;
      if (pool.numUsed() > 0) await new Promise((resolve) => (onRelease = resolve));
    }
  }

  async function restore(rows) {
    await tables.restore(await tables.read(), rows);
    now = await tables.read();
    stored = describeStored(tables.models, now);
    hasWritten = false;
    return stored;
  }

  const apis = {
    documents: (uid) => strapi.documents(uid),
    query: (uid) => strapi.db.query(uid),
    knex: (uid) => ({
      byName: (order) =>
        strapi.db.queryBuilder(uid).select('name').getKnexQuery().orderBy('name', order),
    }),
  };
  const call = ({ api, uid, method, params }) => apis[api](uid)[method](params);

  /** After a statement has failed, PostgreSQL goes on only from a savepoint. */
  async function caught(each, trx) {
    const isPostgres = strapi.db.dialect.client === 'postgres';
    if (isPostgres) await trx.raw('savepoint before_call');
    const outcome = await outcomeOf(() => call(each));
    // Strapi reports some failed statements as validation errors, so this asks the database.
    if (isPostgres && outcome.error)
      await trx.raw('select 1').catch(() => trx.raw('rollback to savepoint before_call'));
    return outcome;
  }

  const inTransaction = ({ calls, transaction }) =>
    strapi.db.transaction(async ({ trx }) => {
      const results = [];
      for (const each of calls) {
        results.push(await (transaction === 'catch' ? caught(each, trx) : call(each)));
        midway.push(describeStored(tables.models, await tables.read(trx)));
      }
      if (transaction === 'throw') throw new Error('Changed my mind');
      return results;
    });

  return {
    startRound(roundHooks) {
      [hooks, events, runs, counts, step] = [roundHooks, [], {}, {}, 0];
      return restore();
    },

    undo: () => restore(before),

    /** The next operation runs with these in place of the round's. */
    useHooksOnce: (others) => void (hooksOnce = others),

    perform(operation) {
      if (operation.transaction) return outcomeOf(() => inTransaction(operation));
      const [only] = operation.calls;
      if (only.api === 'query') bareCall = only;
      return outcomeOf(() => call(only));
    },

    async observe() {
      await settle();
      bareCall = undefined;
      const atAnswer =
        putOff.length > 0 && describeStored(tables.models, await tables.read()).entries;
      for (const work of putOff.splice(0)) {
        note('later', undefined, await outcomeOf(work));
        await settle();
      }
      before = now;
      if (hasWritten) stored = describeStored(tables.models, (now = await tables.read()));
      const seen = { ...stored, atAnswer, events, runs, rejections, midway };
      [runs, hooksOnce] = [{}, undefined];
      [events, rejections, midway, counts, step, hasWritten] = [[], [], [], {}, step + 1, false];
      return seen;
    },
  };
};
