import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

import { contentOf, exportOf, importInto, newPath, purgeFrom, unpack } from '../support/archives';
import { names } from '../support/client';
import { refused } from '../support/refusals';
import { uid } from '../support/schemas';
import { app, globex, newCustomer } from './backup.setup';

describe('a backup', () => {
  it('holds nothing of other tenants, and no secrets', async () => {
    const { organization, team, first } = await newCustomer();
    const token = await app.token(team);
    await app.service('invitation', 'create', { email: 'a@b.test', userGroup: team.documentId });
    await app.database.use((db) =>
      db('projects').where({ id: first.id }).update({ twin_id: globex.first.id })
    );
    const secrets = await app.database.use(async (db) => [
      ...(await db('tenancy_invitations').pluck('token_hash')),
      ...(await db('strapi_api_tokens').where({ id: token.id }).pluck('access_key')),
      ...(await db('samples').whereNotNull('a_password').pluck('a_password')),
    ]);

    const { file, lostLinks } = await exportOf(app, organization);

    const text = (await unpack(file))
      .map(({ json, bytes }) => bytes ?? JSON.stringify(json))
      .join();
    expect(text).toContain(`${organization.name} en français`);
    expect(secrets.length).toBeGreaterThan(2);
    for (const forbidden of [...secrets, 'Globex', 'globex', globex.first.documentId])
      expect(text).not.toContain(forbidden);
    expect(lostLinks).toEqual([
      { contentType: uid('project'), attribute: 'twin', reason: 'outside', count: 1 },
    ]);
    expect(statSync(file).mode & 0o077).toBe(0);
  });

  it('shows one moment, though the app goes on writing', async () => {
    const { organization, team } = await newCustomer();
    const before = await contentOf(app, organization);
    const file = newPath(app);

    await app.run(
      async (strapi, organization, userGroup, file) => {
        const projects = strapi.db.query('api::project.project');
        const where = { userGroup: { documentId: userGroup } };
        const change = async () => {
          for (const { id } of await projects.findMany({ where }))
            await projects.update({ where: { id }, data: { name: 'Late', tags: [] } });
        };
        // Holds the export's first read of entries back until the change is through. On SQLite it
        // is the change that has to wait.
        const { client } = strapi.db.connection;
        const { _query } = Object.getPrototypeOf(client);
        let changing;
        const outside = process.mainModule.require('node:async_hooks').AsyncResource.bind(change);
        Object.getPrototypeOf(client)._query = async function (connection, statement) {
          if (
            !changing &&
            /^select .*settings.* from .organizations. where .id. in/.test(statement.sql)
          ) {
            changing = outside();
            if (strapi.db.dialect.client !== 'sqlite') await changing;
          }
          return _query.call(this, connection, statement);
        };
        try {
          await strapi.plugin('multi-tenant').service('transfer').export({ organization, file });
          await changing;
        } finally {
          Object.getPrototypeOf(client)._query = _query;
        }
      },
      organization.documentId,
      team.documentId,
      file
    );

    const { [uid('project')]: changed } = await contentOf(app, organization);
    expect(names(changed)).toEqual(['Late', 'Late', 'Late']);
    await purgeFrom(app, organization);
    await importInto(app, file);
    expect(await contentOf(app, organization)).toEqual(before);
  });

  it('is for the platform alone', async () => {
    const { organization, head, team, owner, viewer } = globex;
    const file = newPath(app);
    const call = (client, method, input) =>
      client.attempt(
        (strapi, method, input) => strapi.plugin('multi-tenant').service('transfer')[method](input),
        method,
        input
      );
    const { rival } = await app.acme();
    const input = { organization: organization.documentId, file };

    for (const client of [owner, viewer, rival, app.visitor, await app.token(team)]) {
      expect((await call(client, 'export', input)).code).toBe('PLATFORM_ONLY');
      expect((await call(client, 'import', { file })).code).toBe('PLATFORM_ONLY');
    }
    expect(existsSync(file)).toBe(false);

    const platform = await app.token(head);
    await app.service('token', 'markPlatformWide', { token: platform.id });
    expect((await call(platform, 'export', input)).status).toBe(200);
    expect((await call(platform, 'import', { file, copy: true, dryRun: true })).status).toBe(200);
  });

  it('answers a wrong path or organization clearly, and leaves no part of an archive', async () => {
    const before = readdirSync(app.folder);
    const { organization } = globex;

    for (const file of [join(app.folder, 'nowhere/a.tar.gz'), join(app.folder, 'public')]) {
      await expect(exportOf(app, organization, { file })).rejects.toThrow('Cannot write');
      await expect(importInto(app, file)).rejects.toThrow('Cannot read');
    }
    await expect(exportOf(app, { documentId: 'x' })).rejects.toMatchObject(refused('NOT_FOUND'));
    expect(await exportOf(app, organization, { dryRun: true })).toMatchObject({ files: 2 });
    expect(readdirSync(app.folder)).toEqual(before);
  });
});
