import { randomBytes } from 'node:crypto';

import { withApp } from './support/app';
import { names } from './support/client';
import { CLIENT, createDatabase } from './support/database';
import { guardedTypes, guards, relation, scoped, text, uid, userGroup } from './support/schemas';

const { workspace, note } = guardedTypes;
const typesWith = (changes) => ({ types: { ...guardedTypes, ...changes } });

/** For what does not depend on the database. */
const describeOnce = CLIENT === 'sqlite' ? describe : describe.skip;

describeOnce('a mistake stops start-up, and is named with its fix', () => {
  it.each([
    [
      'a misspelt attribute',
      typesWith({ note: { ...note, router: guards({ attribute: 'workspce' }) } }),
      'The guard on GET /notes: api::note.note: "workspce" is not a relation. Relations that lead to a user group: workspace.',
    ],
    [
      'an unknown contentType',
      typesWith({
        workspace: { ...workspace, router: guards({ contentType: 'api::space.space' }) },
      }),
      /GET \/workspaces: "api::space.space" is not a content type .* one of: .*api::workspace.workspace/,
    ],
    [
      'the contentType of another router',
      typesWith({ note: { ...note, router: guards({ contentType: uid('workspace') }) } }),
      'but the route serves api::note.note',
    ],
    [
      'a scoped type without a group',
      { types: { page: { tenancy: { scoped: true }, attributes: { name: text } } } },
      'Add a manyToOne relation "userGroup"',
    ],
    [
      'a misspelt schema option',
      { types: { page: { tenancy: { scope: true }, attributes: { userGroup } } } },
      'Unrecognized key: "scope"',
    ],
    ['a wrong configuration', { config: { media: 'yes' } }, /expected boolean[^]*media/],
    [
      'an index on a field that cannot have one',
      { ...typesWith({}), config: { indexes: { [uid('note')]: ['workspace'] } } },
      'api::note.note has no field "workspace" that fits into an index. Choose from: name, createdAt',
    ],
    [
      'a content type in one of the plugin’s tables',
      { types: { organization: { attributes: { name: text } } } },
      /"organizations", which api::organization.organization uses.*tablePrefix/,
    ],
  ])('%s', (_, options, message) =>
    withApp(options, (app) => expect(app.start()).rejects.toThrow(message))
  );

  it('hooks that do not take effect', async () => {
    // The app puts back the query builder that Strapi had before the plugin wrapped it.
    const index = {
      register({ strapi }) {
        globalThis.unwrapped = strapi.db.entityManager.createQueryBuilder;
      },
      bootstrap({ strapi }) {
        strapi.db.entityManager.createQueryBuilder = globalThis.unwrapped;
      },
    };

    await withApp({ files: { 'src/index.js': index } }, (app) =>
      expect(app.start()).rejects.toThrow(
        /refuses to serve.*a hidden row was read; a join was not restricted/
      )
    );
  });
});

describe('a database that has a table of the same name', () => {
  it('is left untouched, and works with tablePrefix', async () => {
    const database = await createDatabase();
    await database.use(async (db) => {
      await db.schema.createTable('user_groups', (table) => table.string('theirs'));
      await db('user_groups').insert({ theirs: 'kept' });
    });

    await withApp({ ...typesWith({}), database }, async (app) => {
      await expect(app.start()).rejects.toThrow(
        /"user_groups", which the database already has.*tablePrefix/
      );
      expect(await database.use((db) => db.schema.hasTable('workspaces'))).toBe(false);

      await app.start({ config: { tablePrefix: 'mt_' } });
      const { frontend, rival } = await app.acme();
      await frontend.create('workspaces', { name: 'own' });
      expect([names(await frontend.read('workspaces')), await rival.read('workspaces')]).toEqual([
        ['own'],
        [],
      ]);

      await expect(app.start({ config: { tablePrefix: 'other_' } })).rejects.toThrow(
        'Set tablePrefix back to "mt_"'
      );
      expect(await database.use((db) => db('user_groups'))).toEqual([{ theirs: 'kept' }]);
    }).finally(database.drop);
  });
});

describe('an app that extends the group type', () => {
  it('works, is guarded from the inverse side, and is warned of an open route', async () => {
    // As the replaced plugin's users wrote it: without the attributes that came later.
    const attributes = {
      name: text,
      users: relation('oneToMany', 'plugin::users-permissions.user'),
      workspaces: relation('oneToMany', 'workspace', { mappedBy: 'userGroup' }),
    };
    const files = {
      'src/extensions/multi-tenant/content-types/user-group/schema.json': JSON.stringify({
        attributes,
      }),
    };
    const router = { ...workspace.router, delete: {} };

    await withApp({ ...typesWith({ workspace: { ...workspace, router } }), files }, async (app) => {
      await app.start();
      const { engineering, frontend, backend, rival } = await app.acme();
      const manager = await app.user(engineering.group, 'manager');
      const [own, foreign] = [
        await frontend.create('workspaces', { name: 'own' }),
        await rival.create('workspaces', { name: 'foreign' }),
      ];
      const pull = ({ id }) =>
        manager.put(`multi-tenant/user-groups/${backend.group.documentId}`, {
          workspaces: { connect: [id] },
        });

      expect([(await pull(foreign)).status, (await pull(own)).status]).toEqual([400, 200]);
      expect([
        names(await backend.read('workspaces')),
        names(await rival.read('workspaces')),
      ]).toEqual([['own'], ['foreign']]);
      expect(app.log.match(/has no guard/g)).toHaveLength(1);
      expect(app.log).toMatch(/DELETE \/workspaces\/:id .*is-same-user-group/);
    });
  });
});

describe('rows loaded by SQL', () => {
  it('are hidden until a start derives their owner, for 10,000 groups', async () => {
    await withApp(scoped, async (app) => {
      await app.start();
      const { organization, head, rival } = await app.acme();
      await app.database.use(async (db) => {
        const ids = Array.from({ length: 9996 }, (_, index) => 1000 + index);
        const load = (table, row) => db.batchInsert(table, ids.map(row), 250);
        const entry = (id) => ({
          id,
          document_id: `loaded${id}`,
          name: 'loaded',
          published_at: '2026-01-01 00:00:00',
        });
        for (const table of ['user_groups', 'projects', 'tasks']) await load(table, entry);
        await load('user_groups_organization_lnk', (id) => ({
          user_group_id: id,
          organization_id: organization.id,
        }));
        await load('user_groups_parent_lnk', (id) => ({
          user_group_id: id,
          inv_user_group_id: id < 1100 ? head.group.id : 1000 + (id % 100),
        }));
        await load('projects_user_group_lnk', (id) => ({ project_id: id, user_group_id: id }));
        await load('tasks_project_lnk', (id) => ({ task_id: id, project_id: id }));
      });
      const totalFor = async (who) =>
        (
          await who.get('tasks', {
            populate: 'project.userGroup',
            filters: { project: { name: 'loaded' } },
          })
        ).body.meta.pagination.total;
      expect(await totalFor(head)).toBe(0);

      await app.start();

      expect([await totalFor(head), await totalFor(rival)]).toEqual([9996, 0]);
      expect(app.log).toMatch(/api::project.project: \d+ rows indexed by owner/);
      expect((await head.put('projects/loaded5000', { name: 'edited' })).status).toBe(200);
      await expect(app.group('one too many', { organization })).rejects.toThrow(
        'limited to 10000 groups'
      );
    });
  });
});

describe('the indexes of an owned type', () => {
  const postWith = (attributes) => ({
    post: { tenancy: { scoped: true }, attributes: { ...attributes, userGroup } },
  });
  /** The fields that have an index within each organization. */
  const indexedFields = (app) =>
    app.run(async (strapi) =>
      (await strapi.db.dialect.schemaInspector.getIndexes('posts'))
        .filter(({ columns }) => columns.includes('tenancy_organization_id'))
        .filter(({ columns }) => !columns.includes('tenancy_group_id'))
        .flatMap(({ columns }) => columns.filter((name) => !/^(id|tenancy_.*)$/.test(name)))
        .sort()
    );

  it('follow its schema and the option, and let Strapi drop and retype their columns', async () => {
    const rank = { type: 'integer' };
    const types = postWith({ name: text, subtitle: text, slug: { type: 'uid' }, rank });
    await withApp({ types }, async (app) => {
      await app.start();
      const { frontend, rival } = await app.acme();
      await frontend.create('posts', { name: 'second', slug: 'b', rank: 2 });
      await rival.create('posts', { name: 'foreign', slug: 'b', rank: 0 });
      expect(await indexedFields(app)).toEqual(['created_at', 'name', 'slug']);

      await app.start({
        types: postWith({ name: { type: 'text' }, subtitle: text, rank }),
        config: { indexes: { [uid('post')]: ['rank', 'updatedAt'] } },
      });

      expect(await indexedFields(app)).toEqual(['rank', 'updated_at']);
      // Too long for an index, even compressed.
      const name = randomBytes(4000).toString('hex');
      await frontend.create('posts', { name, rank: 1 });
      const sorted = await frontend.read('posts', { sort: 'rank' });
      expect(sorted.map((post) => post.name)).toEqual([name, 'second']);
    });
  });
});
