import { join } from 'node:path';

import { rememberSignIns, ROOMY_HEAP } from '../model/speed';
import { defineApp } from '../support/app';
import { lighten } from '../support/long-run';
import { LOCALES, MORE_LOCALES } from './data';
import { withoutPlugin, withPlugin } from './schemas';

function installProbe(strapi, path) {
  globalThis.probe = process.mainModule.require(path)(strapi);
}

async function addLocales(strapi, codes) {
  for (const code of codes)
    await strapi.plugin('i18n').service('locales').create({ code, name: code });
}

async function sendGraphql(user, { query, variables }) {
  const { body, data } = await user.graphql(query, variables);
  const result = Object.values(data ?? {})[0];
  if (!body.errors) return { result };
  const [{ message, extensions }] = body.errors;
  // A query that does not fit the schema is a fault of this test, and would compare nothing.
  if (extensions.code === 'GRAPHQL_PARSE_FAILED') throw new Error(`${message}\n${query}`);
  const isInternal = extensions.code === 'INTERNAL_SERVER_ERROR';
  return { result, error: isInternal ? { status: 500 } : { message, ...extensions.error } };
}

async function send(user, { request, graphql, upload, ...operation }) {
  if (graphql) return sendGraphql(user, graphql);
  if (!request && !upload)
    return user.run((strapi, sent) => globalThis.probe.perform(sent), operation);
  const { status, body, error } = await (upload
    ? user.upload(upload.name, upload.fields)
    : user.send(request.verb, request.path, request));
  return error ? { error } : { status, result: body };
}

async function oneByOne(list, act) {
  const results = [];
  for (const [index, item] of list.entries()) results.push(await act(item, index));
  return results;
}

const allAtOnce = (list, act) => Promise.all(list.map(act));

async function startSide(app, signIn, sendSeveral) {
  await app.start({ env: ROOMY_HEAP });
  await app.run(addLocales, [...LOCALES.slice(1), ...MORE_LOCALES]);
  await app.run(lighten, '^api::|upload.content-api.(upload|destroy)$');
  await app.run(rememberSignIns);
  await app.run(installProbe, join(__dirname, 'in-app/probe.cjs'));
  const user = await signIn();
  const probe = (method, ...args) =>
    app.run((strapi, method, args) => globalThis.probe[method](...args), method, args);

  async function answerTo({ parallel, hooks, ...operation }) {
    if (!parallel) return send(user, operation);
    await probe('useHooksOnce', hooks);
    return sendSeveral(parallel, (write, index) => send(user.with({ 'X-Write': index }), write));
  }

  return {
    probe,
    log: () => app.log,
    play: async (operation) => ({ answer: await answerTo(operation), ...(await probe('observe')) }),
  };
}

/** Gives `use` a way to do one thing in the app without the plugin and in the app with it. */
export async function withPair(schema, role, use) {
  // A difference that also shows between two plain apps is one that Strapi leaves open.
  const isControl = Boolean(process.env.DIFFERENTIAL_CONTROL);
  const plain = defineApp(withoutPlugin(schema));
  const tenant = defineApp((isControl ? withoutPlugin : withPlugin)(schema));
  const soleTenant = async () =>
    tenant.user(await tenant.group('Sole', { organization: await tenant.organization() }), role);
  const starting = [
    startSide(plain, () => plain.user(), oneByOne),
    startSide(tenant, isControl ? () => tenant.user() : soleTenant, allAtOnce),
  ];
  try {
    const sides = await Promise.all(starting);
    await use((act) => Promise.all(sides.map(act)));
  } finally {
    await Promise.allSettled(starting);
    await Promise.all([plain.stop(), tenant.stop()]);
  }
}
