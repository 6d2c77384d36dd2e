import {
  app,
  create,
  entry,
  newFile,
  newFolder,
  ownership,
  PAGE,
  PROJECT,
  to,
} from '../ownership/ownership.setup';
import { GROUP, ORGANIZATION, uniqueName } from '../support/fixtures';

const sql = (statement, ...bindings) =>
  app.run(
    async (strapi, statement, bindings) =>
      void (await strapi.db.connection.raw(statement, bindings)),
    statement,
    bindings
  );

// Entries of every kind that were written, adopted and moved, for the audit to find nothing in.
beforeAll(async () => {
  const { frontend, rival } = await app.acme();
  const cover = await newFile('cover', await newFolder('Covers', null, frontend.group));
  const project = await frontend.create('projects', { name: 'Sold', cover: cover.id });
  await frontend.create('tasks', { project: project.documentId });
  await frontend.create('workspaces', { name: 'Guarded' });
  await create(PAGE, { name: 'Old' }, { status: 'published' });
  await ownership('adopt', { contentType: PAGE, ...to(frontend) });
  await ownership('move', { ...entry(PROJECT, project), ...to(rival) });
});

describe('audit', () => {
  const audit = () => app.service('audit', 'run');
  const about = (findings, { documentId }) =>
    findings
      .filter(({ examples }) => examples.some((example) => example.includes(documentId)))
      .map(({ code }) => code);

  it('finds nothing where everything went through the plugin', async () => {
    expect((await audit()).findings).toEqual([]);
  });

  it('notes an organization with members and no owner, until it has one', async () => {
    const before = (await audit()).notices.find(({ code }) => code === 'NO_OWNER').count;
    const group = await app.group('Staff', {
      organization: await app.organization(uniqueName('New')),
    });
    const count = async () =>
      (await audit()).notices.find(({ code }) => code === 'NO_OWNER').count - before;

    expect(await count()).toBe(0);
    await app.user(group);
    expect(await count()).toBe(1);
    await app.user(group, 'owner');
    expect(await count()).toBe(0);
  });

  it('finds faulty entries, and each remedy works', async () => {
    const { frontend, backend, rival } = await app.acme();
    const ownerless = await create(PROJECT, { name: 'Nobody’s' });
    const stale = await frontend.create('projects', { name: 'Stale' });
    const [linking, theirs] = [
      await frontend.create('projects', {}),
      await rival.create('projects', {}),
    ];
    const split = await frontend.create('pages', { name: 'Split' });
    await sql('update projects set tenancy_group_id = ? where id = ?', backend.group.id, stale.id);
    await sql(
      'insert into projects_related_lnk (project_id, inv_project_id) values (?, ?)',
      linking.id,
      theirs.id
    );
    await sql(
      'update pages_user_group_lnk set user_group_id = ? where page_id = ?',
      backend.group.id,
      split.id
    );

    const { findings } = await audit();

    expect([ownerless, stale, linking, split].map((row) => about(findings, row))).toEqual([
      ['OWNERLESS_ENTRIES'],
      ['STALE_OWNER'],
      ['LINK_ACROSS_ORGANIZATIONS'],
      ['SPLIT_OWNERSHIP'],
    ]);
    expect(await ownership('repair', { dryRun: true })).toEqual({ repaired: 1 });
    expect(await ownership('repair', {})).toEqual({ repaired: 1 });
    await ownership('adopt', { contentType: PROJECT, ...to(frontend) });
    await ownership('move', { ...entry(PROJECT, linking), ...to(rival) });
    await ownership('move', { ...entry(PAGE, split), ...to(frontend) });
    expect((await audit()).findings).toEqual([]);
  });

  it('finds broken trees, and each remedy works', async () => {
    const { organization, globex, head, engineering, frontend, rival } = await app.acme();
    const lost = await app.group('Lost', { organization });
    const setParent = (group, parent) =>
      sql(
        'insert into user_groups_parent_lnk (user_group_id, inv_user_group_id) values (?, ?)',
        group.id,
        parent.id
      );
    await setParent(head.group, engineering.group);
    await setParent(rival.group, frontend.group);
    await sql('delete from user_groups_organization_lnk where user_group_id = ?', lost.id);
    await sql('update organizations set name = null where id = ?', globex.id);

    const { findings } = await audit();

    expect(
      [head.group, engineering.group, frontend.group, rival.group, lost, globex].map((row) =>
        about(findings, row)
      )
    ).toEqual([
      ['TREE_LOOP'],
      ['TREE_LOOP'],
      [],
      ['PARENT_IN_OTHER_ORGANIZATION'],
      ['GROUP_WITHOUT_ORGANIZATION'],
      ['UNNAMED_ORGANIZATION'],
    ]);
    const update = (type, { documentId }, data) =>
      app.documents(type, 'update', { documentId, data });
    await update(GROUP, head.group, { parent: null });
    await update(GROUP, rival.group, { parent: null });
    await update(GROUP, lost, { organization: organization.documentId });
    await update(ORGANIZATION, globex, { name: 'Globex' });
    expect((await audit()).findings).toEqual([]);
  });
});
