import { panel } from '../support/editors';
import { FILE } from '../support/fixtures';
import { addFrench } from '../support/locales';
import { queryAs, statementsOf } from '../support/queries';
import { scoped, uid } from '../support/schemas';
import { useSharedApp } from '../support/shared-app';
import { asActor, linesOf, PLATFORM, recordedBy, recordsOf, tenants } from './support';

const app = useSharedApp(scoped);
let organization, owner, frontend, backend, rival, rivalOwner;

beforeAll(() => addFrench(app));
beforeEach(async () => {
  ({ organization, owner, frontend, backend, rival, rivalOwner } = await tenants(app));
});

const lines = async (act) => linesOf(await recordedBy(owner, act));
const DRAFT = { status: 'draft' };

describe('the Document Service', () => {
  it('records who created an entry, where and when', async () => {
    let page;
    const start = Date.now();
    const records = await recordedBy(owner, async () => {
      const blocks = [{ __component: 'parts.section', name: 'Top', pointers: [{ name: 'One' }] }];
      page = await frontend.create('pages', { name: 'Prices', blocks });
    });

    expect(records).toEqual([
      {
        id: expect.any(Number),
        at: expect.any(String),
        action: 'entry.create',
        actor: asActor(frontend),
        userGroup: { documentId: frontend.group.documentId, name: 'Frontend' },
        contentType: uid('page'),
        subject: page.documentId,
        name: 'Prices',
        locale: 'en',
        fields: [],
        details: { published: true },
      },
    ]);
    expect(Date.parse(records[0].at)).toBeGreaterThanOrEqual(start);
    expect(Date.parse(records[0].at)).toBeLessThanOrEqual(Date.now());
  });

  it('gives each action one record, and one that does nothing none', async () => {
    const { documentId } = await frontend.create('pages', { name: 'A', slug: 'a' }, DRAFT);
    const act = (action, params) =>
      lines(() =>
        frontend.run(
          (strapi, action, params) => strapi.documents('api::page.page')[action](params),
          action,
          { documentId, ...params }
        )
      );

    expect(await act('update', { data: { name: 'B', slug: 'a' } })).toEqual(['entry.update name']);
    expect(await act('update', { data: { name: 'B', slug: 'a' } })).toEqual([]);
    expect(await act('unpublish')).toEqual([]);
    expect(await act('update', { locale: 'fr', data: { name: 'C' } })).toEqual(['entry.create']);
    expect(await act('publish', { locale: '*' })).toEqual(['entry.publish']);
    expect(await act('update', { data: {}, status: 'published' })).toEqual(['entry.publish']);
    expect(await act('discardDraft')).toEqual(['entry.discard']);
    expect(await act('unpublish')).toEqual(['entry.unpublish']);
    expect(await act('clone', { data: { slug: 'b' } })).toEqual(['entry.create']);
    expect(await act('delete', { locale: '*' })).toEqual(['entry.delete']);
    expect(await act('delete')).toEqual([]);
  });

  it('adds no record when i18n copies a shared field to another locale', async () => {
    const { documentId } = await frontend.create('pages', { name: 'A' }, DRAFT);
    await frontend.update(`pages/${documentId}`, { name: 'B' }, { ...DRAFT, locale: 'fr' });
    const blocks = [{ __component: 'parts.pointer', name: 'Shared' }];
    const french = () =>
      frontend.read(`pages/${documentId}`, { ...DRAFT, locale: 'fr', populate: '*' });

    const recorded = await lines(async () => {
      await frontend.update(`pages/${documentId}`, { blocks }, DRAFT);
      while ((await french()).blocks.length === 0);
    });

    expect(recorded).toEqual(['entry.update blocks']);
  });

  it('names a changed link that the answer’s populate filters out', async () => {
    const { documentId } = await frontend.create('pages', {}, DRAFT);
    const projects = [(await frontend.create('projects', { name: 'Linked' })).documentId];
    const query = { ...DRAFT, populate: { projects: { filters: { name: 'other' } } } };

    expect(await lines(() => frontend.update(`pages/${documentId}`, { projects }, query))).toEqual([
      'entry.update projects',
    ]);
  });

  it('records new contents of a file that have the size of the old', async () => {
    const [{ id }] = (await frontend.upload('same.txt')).body;
    const replace = () => frontend.upload('same.txt', {}, `upload?id=${id}`);
    await replace();

    expect(await lines(replace)).toEqual(['file.update hash']);
  });

  it('names only what changed when the admin panel sends the whole form', async () => {
    const editor = panel(await app.admin({ group: frontend.group }));
    const [cover] = (await frontend.upload('cover.txt')).body;
    const task = await frontend.create('projects', { name: 'Other' });
    const made = await editor.add('project', { name: 'A', cover, pointer: { name: 'P' } });
    const none = { connect: [], disconnect: [] };
    const pointer = { id: made.pointer.id, name: 'P', project: none };
    const form = { name: 'A', code: null, cover, related: none, pointer };
    const save = (changes) =>
      lines(() => editor.save('project', made, Object.assign(form, changes)));

    expect(await save({ name: 'B' })).toEqual(['entry.update name']);
    expect(await save({ pointer: { ...pointer, name: 'Q' } })).toEqual(['entry.update pointer']);
    expect(await save({ cover: null })).toEqual(['entry.update cover']);
    expect(await save({ related: { connect: [{ documentId: task.documentId }] } })).toEqual([
      'entry.update related',
    ]);
  });

  it('adds one statement to a write, and stores no value', async () => {
    const { documentId } = await frontend.create('projects', { name: 'Secret plan' });
    const sent = await statementsOf(app, () =>
      frontend.update(`projects/${documentId}`, { name: 'Secret plan B', code: 'Secret code' })
    );
    const stored = await app.run((strapi) => strapi.db.connection('tenancy_activities'));

    expect(sent.filter((sql) => sql.includes('tenancy_activities'))).toHaveLength(1);
    expect(JSON.stringify(stored)).toContain(documentId);
    expect(JSON.stringify(stored)).not.toContain('Secret');
  });

  it('leaves no record of a write that is refused or rolled back', async () => {
    const theirs = await backend.create('projects', { name: 'Theirs' });
    const recorded = await lines(async () => {
      await frontend.put(`projects/${theirs.documentId}`, { name: 'Mine' });
      await frontend.delete(`projects/${theirs.documentId}`);
      await frontend.attempt((strapi) =>
        strapi.db.transaction(async () => {
          await strapi.documents('api::project.project').create({ data: { name: 'Undone' } });
          throw new Error('No');
        })
      );
      await frontend.create('projects', { name: 'Kept' });
    });

    expect(recorded).toEqual(['entry.create']);
  });
});

describe('db.query', () => {
  const query = (method, params) => lines(() => queryAs(frontend, uid('project'), method, params));

  it('records single writes', async () => {
    expect(await query('create', { data: { name: 'A', code: 'a' } })).toEqual(['entry.create']);
    const where = { code: 'a' };
    expect(await query('update', { where, data: { name: 'B', code: 'a' } })).toEqual([
      'entry.update name',
    ]);
    expect(await query('update', { where, data: { name: 'B' } })).toEqual([]);
    expect(await query('delete', { where })).toEqual(['entry.delete']);
  });

  it('records each document of a bulk write, and none that it skips', async () => {
    await backend.create('projects', { name: 'A' });
    const data = [{ name: 'A' }, { name: 'A' }];
    const where = { name: 'A' };

    expect(await query('createMany', { data })).toEqual(Array(2).fill('entry.create'));
    expect(await query('updateMany', { where, data: { code: null } })).toEqual(
      Array(2).fill('entry.update code')
    );
    expect(await query('deleteMany', { where })).toEqual(Array(2).fill('entry.delete'));
  });

  it('counts the documents of a large bulk write', async () => {
    const data = Array(101).fill({ name: 'Many' });
    const records = await recordedBy(owner, async () => {
      await queryAs(frontend, uid('project'), 'createMany', { data });
      await queryAs(app, uid('project'), 'deleteMany', { where: { name: 'Many' } });
    });

    expect(records).toMatchObject([
      { action: 'entry.create', actor: asActor(frontend), subject: null, details: { count: 101 } },
      { action: 'entry.delete', actor: PLATFORM, subject: null, details: { count: 101 } },
    ]);
  });
});

it('records files', async () => {
  const records = await recordedBy(owner, async () => {
    const [{ id }] = (await frontend.upload('plan.txt')).body;
    const body = new FormData();
    body.append('fileInfo', JSON.stringify({ caption: 'The plan' }));
    await frontend.send('POST', `upload?id=${id}`, { body });
    await frontend.delete(`upload/files/${id}`);
  });

  expect(linesOf(records.filter(({ contentType }) => contentType === FILE))).toEqual([
    'file.create',
    'file.update caption',
    'file.delete',
  ]);
  expect(records.map(({ actor }) => actor)).toEqual(records.map(() => asActor(frontend)));
});

it('shows neither end of a move anything of the other', async () => {
  const { documentId } = await frontend.create('projects', { name: 'Old name' });
  const move = { contentType: uid('project'), documentId, userGroup: rival.group.documentId };
  await app.service('ownership', 'move', move);
  await rival.update(`projects/${documentId}`, { name: 'New name' });
  const [here, there] = [
    await recordsOf(owner, { subject: documentId }),
    await recordsOf(rivalOwner, { subject: documentId }),
  ];

  expect(linesOf(here)).toEqual(['entry.leave', 'entry.create']);
  expect(linesOf(there)).toEqual(['entry.update name', 'entry.arrive']);
  for (const theirs of ['New name', 'Rival', rival.group.documentId, rival.username])
    expect(JSON.stringify(here)).not.toContain(theirs);
  for (const theirs of ['Frontend', organization.documentId, frontend.username])
    expect(JSON.stringify(there)).not.toContain(theirs);
});
