import { useApp } from './support/app';
import { names } from './support/client';
import { command } from './support/command';
import { CLIENT } from './support/database';
import { GROUP, ORGANIZATION, uniqueName } from './support/fixtures';
import { guardedTypes, scopedComponents, scopedTypes, uid } from './support/schemas';

const FILE = 'plugin::upload.file';
const FOLDER = 'plugin::upload.folder';
const [PROJECT, TASK, PAGE] = ['project', 'task', 'page'].map(uid);

const { workspace, note, label } = guardedTypes;
const app = useApp({
  types: { ...scopedTypes, workspace, note, label },
  components: scopedComponents,
  config: { media: true },
});

const create = (type, data, params = {}) => app.documents(type, 'create', { data, ...params });
const ownership = (method, input) => app.service('ownership', method, input);
const attempt = (caller, service, method, input) =>
  caller.attempt(
    (strapi, service, method, input) =>
      strapi.plugin('multi-tenant').service(service)[method](input),
    service,
    method,
    input
  );
const sql = (statement, ...bindings) =>
  app.run(
    async (strapi, statement, bindings) =>
      void (await strapi.db.connection.raw(statement, bindings)),
    statement,
    bindings
  );
const to = (member) => ({ userGroup: member.group.documentId });
const entry = (contentType, { documentId }) => ({ contentType, documentId });
const newFolder = (name, parent, group) =>
  app.run((strapi, data) => strapi.plugin('upload').service('folder').create(data), {
    name,
    parent: parent?.id ?? null,
    userGroup: group?.id,
  });
const newFile = (name, folder, group) =>
  app.run((strapi, data) => strapi.db.query('plugin::upload.file').create({ data }), {
    name,
    hash: name,
    mime: 'text/plain',
    size: 1,
    url: `/uploads/${name}`,
    provider: 'local',
    folder: folder?.id,
    folderPath: folder?.path ?? '/',
    userGroup: group?.id,
  });
const placeOf = (type, { id }) =>
  app.run(
    async (strapi, type, id) => {
      const container = type.endsWith('file') ? 'folder' : 'parent';
      const row = await strapi.db
        .query(type)
        .findOne({ where: { id }, populate: [container, 'userGroup'] });
      return {
        group: row.userGroup?.name,
        in: row[container]?.name,
        path: row.folderPath ?? row.path,
      };
    },
    type,
    id
  );

describe('adopt', () => {
  it('gives a group every version and locale of ownerless entries, and nobody else’s entries', async () => {
    const { frontend, backend, rival } = await app.acme();
    await app.run((strapi) =>
      strapi.plugin('i18n').service('locales').create({ code: 'fr', name: 'French' })
    );
    const page = await create(PAGE, { name: 'Old' }, { status: 'published' });
    await app.documents(PAGE, 'update', {
      documentId: page.documentId,
      locale: 'fr',
      data: { name: 'Vieux' },
    });
    await rival.create('pages', { name: 'Theirs' });
    const input = { contentType: PAGE, ...to(frontend) };

    expect(await ownership('adopt', { ...input, dryRun: true })).toEqual({
      moved: { [PAGE]: 1 },
      skipped: [],
    });
    expect(await frontend.read('pages')).toEqual([]);

    expect((await ownership('adopt', input)).moved).toEqual({ [PAGE]: 1 });
    expect(names(await frontend.read('pages'))).toEqual(['Old']);
    expect(names(await frontend.read('pages', { locale: 'fr', status: 'draft' }))).toEqual([
      'Vieux',
    ]);
    expect(await backend.read('pages')).toEqual([]);
    expect(names(await rival.read('pages'))).toEqual(['Theirs']);
    expect((await ownership('adopt', input)).moved).toEqual({});
  });

  it('brings dependants along, and hangs those without a parent on a given one', async () => {
    const { frontend } = await app.acme();
    const project = await create(PROJECT, { name: 'Old' });
    await create(TASK, { name: 'Follows', project: project.documentId }, { status: 'published' });
    await create(TASK, { name: 'Loose' }, { status: 'published' });

    await expect(ownership('adopt', { contentType: TASK, ...to(frontend) })).rejects.toThrow(
      /"parent".*api::project.project/
    );
    expect((await ownership('adopt', { contentType: PROJECT, ...to(frontend) })).moved).toEqual({
      [PROJECT]: 1,
      [TASK]: 1,
    });
    await ownership('adopt', { contentType: TASK, parent: project.documentId });

    expect(names(await frontend.read('tasks'))).toEqual(['Follows', 'Loose']);
  });

  it('skips and lists an entry that is linked to another organization', async () => {
    const { frontend, rival } = await app.acme();
    const theirs = await rival.create('projects', { name: 'Theirs' });
    await create(PROJECT, { name: 'Free' });
    const tied = await create(PROJECT, { name: 'Tied', related: [theirs.documentId] });

    for (const dryRun of [true, false]) {
      expect(
        await ownership('adopt', { contentType: PROJECT, ...to(frontend), dryRun })
      ).toMatchObject({
        moved: { [PROJECT]: 1 },
        skipped: [{ documentId: tied.documentId, code: 'LINK_ACROSS_ORGANIZATIONS' }],
      });
    }
    expect(names(await frontend.read('projects'))).toEqual(['Free']);
    await ownership('adopt', { contentType: PROJECT, ...to(rival) });
    expect(names(await rival.read('projects'))).toEqual(['Theirs', 'Tied']);
  });

  it('keeps what it has done when interrupted, and finishes when run again', async () => {
    const { frontend } = await app.acme();
    const total = async () => (await frontend.get('projects')).body.meta.pagination.total;
    await app.run(async (strapi) => {
      const rows = Array.from({ length: 620 }, (_, n) => ({
        document_id: `bulk${n}`,
        name: 'Bulk',
        published_at: new Date(),
      }));
      await strapi.db.connection.batchInsert('projects', rows, 200);
    });
    const input = { contentType: PROJECT, ...to(frontend) };

    const interrupted = app.run(
      (strapi, input) =>
        strapi
          .plugin('multi-tenant')
          .service('ownership')
          .adopt({
            ...input,
            onProgress() {
              throw new Error('Interrupted');
            },
          }),
      input
    );
    await expect(interrupted).rejects.toThrow('Interrupted');
    expect(await total()).toBe(500);

    expect((await ownership('adopt', input)).moved).toEqual({ [PROJECT]: 120 });
    expect(await total()).toBe(620);
  });

  it('takes files and folders together, and leaves a file that another organization uses', async () => {
    const { frontend, rival } = await app.acme();
    const folder = await newFolder('Old');
    const [free, used] = [await newFile('free', folder), await newFile('used', folder)];
    await create(PROJECT, { ...to(rival), cover: used.id });

    const { moved, skipped } = await ownership('adopt', { contentType: FILE, ...to(frontend) });

    expect(moved).toEqual({ [FOLDER]: 1, [FILE]: 1 });
    expect(skipped).toMatchObject([{ documentId: used.documentId }]);
    expect(await placeOf(FILE, free)).toEqual({ group: 'Frontend', in: 'Old', path: folder.path });
    expect(await placeOf(FILE, used)).toEqual({ path: '/' });
    await ownership('adopt', { contentType: FILE, ...to(rival) });
  });

  it('refuses bad input with a message that says what to give', async () => {
    const { frontend } = await app.acme();

    await expect(ownership('adopt', { contentType: uid('tag'), ...to(frontend) })).rejects.toThrow(
      /not an owned.*api::project.project/
    );
    await expect(
      ownership('adopt', { contentType: PROJECT, userGroup: 'missing' })
    ).rejects.toThrow(/no user group/);
    await expect(ownership('adopt', { contentType: PROJECT })).rejects.toThrow(/"userGroup"/);
  });
});

describe('move', () => {
  it('takes an entry, its dependants and its own file to another organization', async () => {
    const { frontend, rival } = await app.acme();
    const folder = await newFolder('Covers', null, frontend.group);
    const cover = await newFile('cover', folder);
    const project = await frontend.create('projects', { name: 'Sold', cover: cover.id });
    await frontend.create('tasks', { name: 'Follows', project: project.documentId });
    const input = { ...entry(PROJECT, project), ...to(rival) };
    const moved = { [PROJECT]: 1, [TASK]: 1, [FILE]: 1 };

    expect(await ownership('move', { ...input, dryRun: true })).toEqual({ moved });
    expect(await rival.read('projects')).toEqual([]);
    expect(await ownership('move', input)).toEqual({ moved });

    expect(await rival.read('projects', { populate: ['cover', 'tasks'] })).toMatchObject([
      { cover: { name: 'cover' }, tasks: [{ name: 'Follows' }] },
    ]);
    expect(await frontend.read('tasks')).toEqual([]);
    expect(await placeOf(FILE, cover)).toEqual({ group: 'Rival', path: '/' });
  });

  it('refuses with a list where links would break, and moves linked entries together', async () => {
    const { frontend, rival } = await app.acme();
    const first = await frontend.create('projects', { name: 'First' });
    const second = await frontend.create('projects', {
      name: 'Second',
      pointer: { project: first.documentId },
    });

    await expect(
      ownership('move', { ...entry(PROJECT, first), ...to(rival) })
    ).rejects.toMatchObject({
      details: {
        links: [
          {
            documentId: second.documentId,
            attribute: 'pointer.project',
            targetDocumentId: first.documentId,
          },
        ],
      },
    });
    expect(await rival.read('projects')).toEqual([]);

    await ownership('move', {
      contentType: PROJECT,
      documentId: [first.documentId, second.documentId],
      ...to(rival),
    });
    expect(names(await rival.read('projects'))).toEqual(['First', 'Second']);
  });

  it('refuses where a unique value is taken, or a file is still needed', async () => {
    const { frontend, rival } = await app.acme();
    await rival.create('projects', { code: 'same' });
    const clashing = await frontend.create('projects', { code: 'same' });
    const { id: cover } = await newFile('shared', null, frontend.group);
    const sharing = await frontend.create('projects', { cover });
    await frontend.create('projects', { cover });

    await expect(
      ownership('move', { ...entry(PROJECT, clashing), ...to(rival) })
    ).rejects.toMatchObject({
      details: { values: [{ documentId: clashing.documentId, attribute: 'code' }] },
    });
    await expect(
      ownership('move', { ...entry(PROJECT, sharing), ...to(rival) })
    ).rejects.toMatchObject({
      details: { links: [{ target: FILE }] },
    });
  });

  it('moves a dependant by giving it another parent', async () => {
    const { frontend, backend } = await app.acme();
    const [from, onto] = [
      await frontend.create('projects', {}),
      await backend.create('projects', {}),
    ];
    const task = await frontend.create('tasks', { name: 'Handed over', project: from.documentId });

    await ownership('move', { ...entry(TASK, task), parent: onto.documentId });

    expect(names(await backend.read('tasks'))).toEqual(['Handed over']);
    expect(await frontend.read('tasks')).toEqual([]);
  });

  it('moves a folder with all that is in it to the top of the new owner’s library', async () => {
    const { frontend, rival } = await app.acme();
    const outer = await newFolder('Outer', null, frontend.group);
    const folder = await newFolder('Moving', outer);
    const inner = await newFolder('Inner', folder);
    const file = await newFile('deep', inner);

    await ownership('move', { ...entry(FOLDER, folder), ...to(rival) });

    expect(await placeOf(FOLDER, outer)).toMatchObject({ group: 'Frontend' });
    expect(await placeOf(FOLDER, folder)).toEqual({ group: 'Rival', path: `/${folder.pathId}` });
    expect(await placeOf(FILE, file)).toEqual({
      group: 'Rival',
      in: 'Inner',
      path: `/${folder.pathId}/${inner.pathId}`,
    });
  });

  it.each(['project', 'workspace'])(
    'holds a tenant to their reach and role, for a %s',
    async (type) => {
      const { engineering, frontend, backend, rival } = await app.acme();
      const viewer = await app.user(engineering.group, 'viewer');
      const own = entry(uid(type), await frontend.create(`${type}s`, { name: 'Mine' }));
      const codeFor = async (caller, destination) =>
        (await attempt(caller, 'ownership', 'move', { ...own, ...to(destination) })).code;

      expect(await codeFor(rival, rival)).toBe('NOT_FOUND');
      expect(await codeFor(backend, backend)).toBe('NOT_FOUND');
      expect(await codeFor(frontend, backend)).toBe('NOT_FOUND');
      expect(await codeFor(engineering, rival)).toBe('NOT_FOUND');
      expect(await codeFor(viewer, backend)).toBe('ROLE_TOO_LOW');
      expect(await codeFor(app.visitor, backend)).toBe('SIGN_IN_REQUIRED');
      expect(names(await frontend.read(`${type}s`))).toEqual(['Mine']);

      expect(await codeFor(engineering, backend)).toBeUndefined();
      expect(names(await backend.read(`${type}s`))).toEqual(['Mine']);
    }
  );

  it('crosses organizations for the platform while it is narrowed to one', async () => {
    const { organization, frontend, rival } = await app.acme();
    const platform = await app.token();
    await app.service('token', 'markPlatformWide', { token: platform.id });
    const project = await frontend.create('projects', { name: 'Sold' });

    await attempt(platform.in(organization), 'ownership', 'move', {
      ...entry(PROJECT, project),
      ...to(rival),
    });

    expect(names(await rival.read('projects'))).toEqual(['Sold']);
  });
});

it('keeps adopt, repair and the audit from every tenant, owners included', async () => {
  const { head } = await app.acme();
  for (const caller of [await app.user(head.group, 'owner'), head, app.visitor]) {
    for (const [service, method] of [
      ['ownership', 'adopt'],
      ['ownership', 'repair'],
      ['audit', 'run'],
      ['audit', 'ownedTypes'],
    ]) {
      const { code } = await attempt(caller, service, method, {
        contentType: PROJECT,
        ...to(head),
      });
      expect(code).toBe('PLATFORM_ONLY');
    }
  }
});

describe('audit', () => {
  const audit = () => app.service('audit', 'run');
  const about = (findings, { documentId }) =>
    findings
      .filter(({ examples }) => examples.some((example) => example.includes(documentId)))
      .map(({ code }) => code);

  it('finds nothing where everything went through the plugin', async () => {
    const { findings, notices } = await audit();

    expect(findings).toEqual([]);
    expect(notices).toContainEqual(
      expect.objectContaining({ code: 'UNGUARDED_RELATION', contentType: uid('label') })
    );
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

(CLIENT === 'sqlite' ? describe : describe.skip)('the command', () => {
  it('explains itself, and fails on wrong use, without starting the app', async () => {
    expect(await command(app, '--help')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('adopt'),
    });
    expect((await command(app, 'move', '--help')).stdout).toContain('--dry-run');
    expect((await command(app, 'adopt', '--all')).stderr).toContain('--group or --parent');
    expect((await command(app, 'nonsense')).status).toBe(1);
  });

  it('fails an audit until the entries are adopted, with only JSON on stdout', async () => {
    const { frontend } = await app.acme();
    await create(PROJECT, { name: 'Old' });

    const before = await command(app, 'audit', '--json');
    const adopted = await command(app, 'adopt', '--all', '--group', frontend.group.documentId);
    const after = await command(app, 'audit');

    expect([before.status, adopted.status, after.status]).toEqual([1, 0, 0]);
    expect(before.json.findings).toMatchObject([{ code: 'OWNERLESS_ENTRIES', count: 1 }]);
    expect(before.stderr).toMatch(/api::project.project: \d+ of \d+/);
    expect(adopted.stdout).toMatch(/Adopted:\s+api::project.project\s+1/);
    expect(names(await frontend.read('projects'))).toEqual(['Old']);
  });

  it('prints the list of a refused move', async () => {
    const { frontend, rival } = await app.acme();
    const first = await frontend.create('projects', {});
    const second = await frontend.create('projects', { related: [first.documentId] });

    const { status, json, stderr } = await command(
      app,
      'move',
      PROJECT,
      first.documentId,
      '--group',
      rival.group.documentId,
      '--dry-run',
      '--json'
    );

    expect(status).toBe(1);
    expect(json.error.code).toBe('LINK_ACROSS_ORGANIZATIONS');
    expect(stderr).toContain(second.documentId);
  });
});
