// Runs in the Strapi process. Puts back what tests commonly change there, and notices the rest of
// what can be noticed.
const { setTimeout: sleep } = require('node:timers/promises');

const KNEX_EVENTS = ['query', 'query-response', 'query-error'];

/** Each puts one thing back. */
const undo = [];
/** Whether something was added that Strapi cannot list, and so cannot be taken off. */
let isSpoilt = false;

const isPlain = (value) => Array.isArray(value) || value?.constructor === Object;

/** In place and at every depth, because Strapi and the plugin hold on to parts of it. */
function keepContents(object) {
  const contents = { ...object };
  const { length } = object;
  undo.push(() => {
    for (const key of Object.keys(object)) if (!(key in contents)) delete object[key];
    Object.assign(object, contents, Array.isArray(object) && { length });
  });
  Object.values(contents).filter(isPlain).forEach(keepContents);
}

function keepMethods(object) {
  const methods = Object.entries(object).filter(([, value]) => typeof value === 'function');
  undo.push(() => Object.assign(object, Object.fromEntries(methods)));
}

function keepGlobals() {
  const known = new Set(Object.keys(globalThis));
  undo.push(() => {
    for (const name of Object.keys(globalThis)) if (!known.has(name)) delete globalThis[name];
  });
}

function keepProvider(plugin) {
  const { provider } = plugin;
  keepMethods(provider);
  undo.push(() => (plugin.provider = provider));
}

function keepListeners(emitter, event) {
  const listeners = emitter.listeners(event);
  undo.push(() => {
    emitter.removeAllListeners(event);
    for (const listener of listeners) emitter.on(event, listener);
  });
}

function onCall(object, method, notice) {
  const original = object[method];
  object[method] = function (...args) {
    notice();
    return original.apply(this, args);
  };
}

/** The work that a request leaves behind, such as its events, must not write into the next file. */
async function becomesIdle({ pool }) {
  for (let tries = 0; tries < 100; tries += 1) {
    if (pool.numUsed() + pool.numPendingAcquires() === 0) return true;
    await sleep(20);
  }
  return false;
}

let addedListeners = 0;

exports.take = (strapi) => {
  for (const name of ['multi-tenant', 'email', 'upload']) {
    const plugin = strapi.plugin(name);
    keepContents(strapi.config.get(`plugin::${name}`));
    Object.values(plugin.services).forEach(keepMethods);
    if (plugin.provider) keepProvider(plugin);
  }
  keepGlobals();
  for (const event of KNEX_EVENTS) keepListeners(strapi.db.connection, event);
  const runner = strapi.get('webhookRunner');
  undo.push(() => [...runner.webhooksMap.values()].flat().forEach((hook) => runner.remove(hook)));

  onCall(strapi.eventHub, 'on', () => (addedListeners += 1));
  onCall(strapi.eventHub, 'off', () => (addedListeners -= 1));
  for (const [object, method] of [
    [strapi.eventHub, 'subscribe'],
    [strapi.db.lifecycles, 'subscribe'],
    [strapi.documents, 'use'],
    [strapi.server, 'use'],
    [strapi.config, 'set'],
    [strapi.cron, 'add'],
  ])
    onCall(object, method, () => (isSpoilt = true));
};

/** Answers whether the process is fit for another file. */
exports.restore = async (strapi) => {
  for (const step of undo) step();
  return !isSpoilt && addedListeners === 0 && becomesIdle(strapi.db.connection.client);
};
