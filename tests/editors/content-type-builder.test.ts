import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

import { useApp } from '../support/app';
import { editorsOf, panel } from '../support/editors';
import { describeOnce } from '../support/once';
import { text, uid, userGroup } from '../support/schemas';
import { sendFiles } from '../support/uploads';
import { platformApp, POWERS } from './platform-app';

describeOnce('the parts of the panel that span tenants', () => {
  const app = useApp({
    ...platformApp,
    types: {
      ...platformApp.types,
      silent: { tenancy: null, attributes: { name: text } },
      implied: { attributes: { name: text, userGroup } },
      retired: { tenancy: { scoped: true }, attributes: { name: text, userGroup } },
    },
  });
  let staff, beforeTenants;
  beforeAll(async () => {
    const first = panel(await app.admin({ actions: 'super' }));
    beforeTenants = [
      await first.post(`/content-manager/collection-types/${uid('project')}`, { name: 'First' }),
      await first.post(`/content-manager/collection-types/${uid('task')}`, { name: 'First' }),
      await first.put(`/content-manager/single-types/${uid('homepage')}`, { name: 'First' }),
      await sendFiles(first, { 'first.txt': 'First' }, { path: '/upload' }),
    ];
    ({ staff } = await editorsOf(app, POWERS));
  });

  it('asks for no owner while the app has no organization', () => {
    expect(beforeTenants.map(({ status }) => status)).toEqual([201, 201, 200, 201]);
  });

  describe('the Content-Type Builder', () => {
    const saved = (name) =>
      JSON.parse(
        readFileSync(join(app.folder, `src/api/${name}/content-types/${name}/schema.json`), 'utf8')
      );

    /** Sends types back as the builder's screens do, each changed by its function. */
    async function save(edits, added = []) {
      const { contentTypes } = await staff.read('/content-type-builder/schema');
      const changes = Object.entries(edits).map(([name, edit]) => {
        const type = contentTypes[uid(name)];
        const change = {
          ...{ action: 'update', uid: type.uid, kind: type.kind, ...type.info, ...type.options },
          pluginOptions: type.pluginOptions,
          attributes: type.attributes.map(({ name, ...properties }) => ({
            action: 'update',
            name,
            properties,
          })),
        };
        edit(change);
        return change;
      });
      return staff.post('/content-type-builder/update-schema', {
        data: { components: [], contentTypes: [...changes, ...added] },
      });
    }

    const namesOf = (name) => ({ displayName: name, singularName: name, pluralName: `${name}s` });
    const created = (name, pluginOptions) => ({
      ...{ action: 'create', uid: uid(name), kind: 'collectionType', ...namesOf(name) },
      ...{ draftAndPublish: false, pluginOptions },
      attributes: [{ action: 'create', name: 'name', properties: text }],
    });

    // The builder takes one save, and then expects a restart.
    let refused, accepted;
    beforeAll(async () => {
      await app.run((strapi) => {
        strapi.config.set('autoReload', true);
        Object.defineProperty(strapi, 'reload', { value: () => {} });
      });
      refused = await save({
        task: ({ attributes }) => (attributes[1] = { action: 'delete', name: 'project' }),
      });
      accepted = await save(
        {
          project: (type) => delete type.pluginOptions,
          tag: (type) => (type.pluginOptions = { 'multi-tenant': { scoped: true } }),
          homepage: () => {},
          silent: () => {},
          implied: ({ attributes }) => (attributes[1] = { action: 'delete', name: 'userGroup' }),
          retired: (type) => (type.pluginOptions = { 'multi-tenant': { scoped: false } }),
        },
        [created('invoice'), created('country', { 'multi-tenant': { scoped: false } })]
      );
    });

    it('keeps a type’s tenancy options', () => {
      expect(accepted.status).toBe(200);
      expect(saved('project').pluginOptions).toEqual({
        'multi-tenant': { scoped: true, level: 'group' },
      });
    });

    it('writes neither a missing inverse side nor the owner of files', () => {
      expect(saved('project').attributes.userGroup).toEqual(userGroup);
      expect(readdirSync(join(app.folder, 'src/extensions')).sort()).toEqual([
        'content-manager',
        'content-releases',
      ]);
    });

    it('adds the relation to a type that becomes scoped', () => {
      expect(saved('tag').attributes.userGroup).toEqual(userGroup);
    });

    it('scopes a new type, unless it says otherwise', () => {
      expect(saved('invoice').pluginOptions).toEqual({ 'multi-tenant': { scoped: true } });
      expect(saved('invoice').attributes.userGroup).toEqual(userGroup);
      expect(saved('country').pluginOptions).toEqual({ 'multi-tenant': { scoped: false } });
      expect(saved('country').attributes).toEqual({ name: text });
    });

    it('scopes a new type from the builder’s older route too', async () => {
      const contentType = { ...namesOf('receipt'), attributes: { name: text } };
      const { status } = await staff.post('/content-type-builder/content-types', { contentType });

      expect(status).toBe(201);
      expect(saved('receipt').pluginOptions).toEqual({ 'multi-tenant': { scoped: true } });
      expect(saved('receipt').attributes.userGroup).toEqual(userGroup);
    });

    it('changes what a saved type says only when asked to', () => {
      const says = (name) => saved(name).pluginOptions?.['multi-tenant'];

      expect(['silent', 'implied', 'retired'].map(says)).toEqual([
        undefined,
        undefined,
        { scoped: false },
      ]);
      expect(saved('implied').attributes.userGroup).toEqual(userGroup);
    });

    it('gives a single type the kind of relation that the builder allows', () => {
      expect(saved('homepage').attributes.userGroup).toEqual({
        ...userGroup,
        relation: 'oneToOne',
      });
    });

    it('refuses a change with which the app would not start', () => {
      expect(refused.error.message).toContain('"project" is not a relation');
      expect(saved('task').attributes.project).toBeDefined();
    });
  });
});
