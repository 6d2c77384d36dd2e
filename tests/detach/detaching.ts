import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';

import { defineApp } from '../support/app';
import { command } from '../support/command';
import { createDatabase, databaseAt, ROOT } from '../support/database';

/** The local servers ask for none, or take this one from the environment. */
export const passwordOf = ({ client, connection }) =>
  connection.password ?? (client === 'postgres' ? 'never-to-be-logged' : '');

export function urlOf({ config }) {
  const { client, connection } = config;
  if (client === 'sqlite') return `sqlite:${connection.filename}`;
  const { user, host, port, database } = connection;
  return `${client}://${user}:${encodeURIComponent(passwordOf(config))}@${host}:${port}/${database}`;
}

/** Makes places to detach to, and apps on them. All are gone after the file's tests. */
export function useDestinations() {
  const cleanUps = [];
  afterAll(async () => {
    for (const cleanUp of cleanUps.reverse()) await cleanUp();
  });
  return {
    async database(client) {
      const database = await createDatabase(client);
      cleanUps.push(database.drop);
      return { ...database, flags: ['--to', urlOf(database)] };
    },
    schemaBeside({ config }, schema) {
      const connection = { ...config.connection, schema };
      const database = databaseAt({ ...config, connection, searchPath: schema });
      return { ...database, flags: ['--to', urlOf(database), '--schema', schema] };
    },
    /** The same code, with secrets of its own unless `secrets` is empty. */
    app(shared, database, secrets = { JWT_SECRET: 'own-1', ADMIN_JWT_SECRET: 'own-2' }) {
      const app = defineApp({ ...shared.options, database, permissions: false, env: secrets });
      cleanUps.push(app.stop);
      return app;
    },
  };
}

export const detach = (app, organization, destination, ...flags) =>
  command(app, 'detach', organization.slug, ...destination.flags, ...flags);

/** Runs the command, and kills it as soon as `isTime` says so. */
export async function detachUntil(app, organization, destination, isTime) {
  const child = spawn(
    process.execPath,
    [join(ROOT, 'bin/strapi-tenancy.cjs'), 'detach', organization.slug, ...destination.flags],
    {
      cwd: app.folder,
      env: { ...process.env, NODE_ENV: 'test', STRAPI_TELEMETRY_DISABLED: 'true' },
    }
  );
  let log = '';
  child.stderr.on('data', (chunk) => isTime((log += chunk)) && child.kill('SIGKILL'));
  const [, signal] = await once(child, 'close');
  if (!signal) throw new Error(`It ended by itself:\n${log}`);
}

/** Every value in a database, as one text. */
export const everythingIn = (app) =>
  app.run(async (strapi) => {
    const rows = [];
    for (const table of await strapi.db.dialect.schemaInspector.getTables())
      rows.push(await strapi.db.getConnection(table));
    return JSON.stringify(rows);
  });
