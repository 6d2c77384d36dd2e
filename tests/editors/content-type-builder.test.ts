import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

import { useApp } from '../support/app';
import { editorsOf } from '../support/editors';
import { describeOnce } from '../support/once';
import { uid, userGroup } from '../support/schemas';
import { platformApp, POWERS } from './platform-app';

describeOnce('the parts of the panel that span tenants', () => {
  const app = useApp(platformApp);
  let staff;
  beforeAll(async () => {
    ({ staff } = await editorsOf(app, POWERS));
  });

  describe('the Content-Type Builder', () => {
    const saved = (name) =>
      JSON.parse(
        readFileSync(join(app.folder, `src/api/${name}/content-types/${name}/schema.json`), 'utf8')
      );

    /** Sends types back as the builder's screens do, each changed by its function. */
    async function save(edits) {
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
        data: { components: [], contentTypes: changes },
      });
    }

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
      accepted = await save({
        project: (type) => delete type.pluginOptions,
        tag: (type) => (type.pluginOptions = { 'multi-tenant': { scoped: true } }),
        homepage: () => {},
      });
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
