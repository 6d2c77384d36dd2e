import { join } from 'node:path';

import { defineApp } from '../support/app';
import { addFrench } from '../support/locales';
import { lighten } from '../support/long-run';
import { withoutPlugin, withPlugin } from './schemas';

function installProbe(strapi, path) {
  globalThis.probe = process.mainModule.require(path)(strapi);
}

async function send(user, { request, upload, ...operation }) {
  if (!request && !upload)
    return user.run((strapi, sent) => globalThis.probe.perform(sent), operation);
  const { status, body, error } = await (upload
    ? user.upload(upload.name, upload.fields)
    : user.send(request.verb, request.path, request));
  return error ? { error } : { status, result: body };
}

async function startSide(app, signIn) {
  await app.start();
  await addFrench(app);
  await app.run(lighten, '^api::|upload.content-api.(upload|destroy)$');
  await app.run(installProbe, join(__dirname, 'in-app/probe.cjs'));
  const user = await signIn();
  const probe = (method, ...args) =>
    app.run((strapi, method, args) => globalThis.probe[method](...args), method, args);
  return {
    probe,
    log: () => app.log,
    play: async (operation) => ({
      answer: await send(user, operation),
      ...(await probe('observe')),
    }),
  };
}

/** Gives `use` a way to do one thing in the app without the plugin and in the app with it. */
export async function withPair(schema, role, use) {
  const [plain, tenant] = [defineApp(withoutPlugin(schema)), defineApp(withPlugin(schema))];
  const soleTenant = async () =>
    tenant.user(await tenant.group('Sole', { organization: await tenant.organization() }), role);
  const starting = [startSide(plain, () => plain.user()), startSide(tenant, soleTenant)];
  try {
    const sides = await Promise.all(starting);
    await use((act) => Promise.all(sides.map(act)));
  } finally {
    await Promise.allSettled(starting);
    await Promise.all([plain.stop(), tenant.stop()]);
  }
}
