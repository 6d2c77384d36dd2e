import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

import { useApp } from '../../../support/app';
import { panel } from '../../../support/editors';
import { uniqueName } from '../../../support/fixtures';
import { text, uid, userGroup } from '../../../support/schemas';
import { siteOf } from '../../../support/sites';
import configured from '../app/config/plugins';

export const PAGE = uid('page');

const FOLDER = join(__dirname, '..');

const packageOf = (name) =>
  name === 'rest-cache' ? '@strapi-community/plugin-rest-cache' : `strapi-plugin-${name}`;

const { 'multi-tenant': tenancy, ...others } = configured;

const plugins = Object.entries(others).map(([name, options]) => [
  name,
  { ...options, enabled: true, resolve: join(FOLDER, 'node_modules', packageOf(name)) },
]);

const extensions = readdirSync(join(FOLDER, 'app/src'), { recursive: true, encoding: 'utf8' })
  .filter((path) => path.endsWith('.js'))
  .map((path) => [`src/${path}`, readFileSync(join(FOLDER, 'app/src', path), 'utf8')]);

export const app = useApp({
  config: tenancy.config,
  plugins: {
    ...Object.fromEntries(plugins),
    // Comments mails its authors. This transport sends nothing.
    email: { config: { provider: 'nodemailer', providerOptions: { jsonTransport: true } } },
  },
  types: {
    page: {
      tenancy: { scoped: true, level: 'organization', public: true },
      pluginOptions: { webtools: { enabled: true } },
      draftAndPublish: true,
      attributes: { name: text, userGroup },
    },
  },
  files: Object.fromEntries(extensions),
});

const ACTIONS = ['read', 'update', 'settings'].map((name) => `plugin::navigation.${name}`);

async function site(name) {
  const organization = await siteOf(app, uniqueName(name));
  const editor = panel(await app.admin({ group: organization.group, actions: ACTIONS }));
  const draft = (name) => editor.add('page', { name });
  async function published(name) {
    const page = await draft(name);
    expect((await editor.act('page', page, 'publish')).status).toBe(200);
    return page;
  }
  return { ...organization, editor, visitor: app.visitor.in(organization), draft, published };
}

/** Two new organizations, each with an `owner`, an `editor` and a `visitor`. */
export const twoSites = async () => ({ acme: await site('acme'), globex: await site('globex') });

export const newStaff = async () => panel(await app.admin({ actions: 'super' }));

/** The body of an answer that must succeed. */
export async function ok(request) {
  const { status, body } = await request;
  if (status < 300) return body;
  throw new Error(`${status} ${JSON.stringify(body)}\n${app.log.slice(-1500)}`);
}

/** Every row of a type that fits `where`, whoever owns it. */
export const rowsOf = (type, where = {}) =>
  app.run(
    (strapi, type, where) => {
      const scope = strapi.plugin('multi-tenant').service('scope');
      return scope.runUnscoped(() => strapi.db.query(type).findMany({ where }));
    },
    type,
    where
  );

/** Waits for work that a plugin does after it has answered. */
export async function until(condition) {
  const deadline = Date.now() + 30_000;
  while (!(await condition())) {
    if (Date.now() > deadline) throw new Error(`Waited in vain.\n${app.log.slice(-1500)}`);
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
}
