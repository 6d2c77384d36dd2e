import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

import { names } from '../../../support/client';
import { app, newStaff, ok, twoSites } from './site.setup';

const state = () =>
  app.database.use(async (db) => ({
    own: await db('tenancy_store').whereIn('name', ['state', 'layout', 'tables']).orderBy('name'),
    kept: JSON.parse(
      (await db('strapi_core_store_settings').where({ key: 'core_persisted_tables' }).first()).value
    ).map(({ name }) => name),
  }));

describe('config-sync', () => {
  let acme, globex, staff;

  beforeAll(async () => {
    ({ acme, globex } = await twoSites());
    await acme.published('Synced');
    staff = await newStaff();
    await ok(staff.post('/config-sync/export'));
  });

  it('exports no tenant, and none of the plugin’s state', () => {
    const folder = join(app.folder, 'config/sync');
    const files = readdirSync(folder);
    expect(files).toContain('user-role.public.json');
    expect(files.filter((name) => /plugin_multi-tenant|persisted_tables/.test(name))).toEqual([]);
    const all = files.map((name) => readFileSync(join(folder, name), 'utf8')).join();
    expect([acme.slug, acme.documentId].filter((word) => all.includes(word))).toEqual([]);
  });

  it('deletes none of it in an import, even where nothing is excluded', async () => {
    const before = await state();
    const imported = await app.run(async (strapi) => {
      const excluded = strapi.config.get('plugin::config-sync.excludedConfig');
      const list = excluded.pop();
      const names = [];
      const service = strapi.plugin('config-sync').service('main');
      await service.importAllConfig(null, (name) => names.push(name));
      excluded.push(list);
      return names;
    });

    expect(imported).toContain('core-store.core_persisted_tables');
    expect(await state()).toEqual(before);
    expect(names(await acme.owner.read('pages'))).toEqual(['Synced']);
    expect(await globex.owner.read('pages')).toEqual([]);
  });

  it('is for staff', async () => {
    expect((await acme.editor.get('/config-sync/diff')).code).toBe('PLATFORM_ONLY');
    expect((await acme.editor.post('/config-sync/import')).code).toBe('PLATFORM_ONLY');
    await ok(staff.get('/config-sync/diff'));
  });
});
