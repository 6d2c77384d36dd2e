import { cpSync } from 'node:fs';
import { join } from 'node:path';

import { defineApp } from '../support/app';
import { exportOf, importInto } from '../support/archives';
import { clientFor, names } from '../support/client';
import { command } from '../support/command';
import { createCustomer, createShared, customerApp, storedFiles } from '../support/customer';
import { CLIENT } from '../support/database';
import { addFrench } from '../support/locales';
import { queryAs } from '../support/queries';
import { rawRowsOf } from '../support/raw-rows';
import { relation, text, uid, userGroup } from '../support/schemas';
import { uploaded } from '../support/uploads';
import { detach, everythingIn, passwordOf, useDestinations } from './detaching';

const PASSWORD = 'Old-password-1';
const USER = 'plugin::users-permissions.user';

const { project } = customerApp.types;
const options = {
  ...customerApp,
  types: {
    ...customerApp.types,
    project: {
      ...project,
      attributes: {
        ...project.attributes,
        topic: relation('manyToOne', 'topic'),
        plan: relation('morphOne', 'plugin::upload.file', { morphBy: 'related' }),
      },
    },
    topic: {
      tenancy: { scoped: true, library: true },
      draftAndPublish: true,
      attributes: { name: text, userGroup, icon: { type: 'media' } },
    },
    banner: { tenancy: { scoped: false }, attributes: { name: text, image: { type: 'media' } } },
  },
  // These tests are about two apps that share one folder of uploads.
  config: { privateFiles: false },
};

const PATHS = [
  ...[
    'projects',
    'tasks',
    'comments',
    'pages',
    'samples',
    'tags',
    'boards',
    'topics',
    'banners',
    'homepage',
  ].flatMap((type) => ['', '&status=draft'].map((status) => `${type}?populate=*${status}`)),
  'pages?locale=fr&status=draft&populate[blocks][populate]=*',
  ...['upload/files', 'users', 'users/me?populate=role', 'i18n/locales', 'multi-tenant/current'],
];

async function answersFor(who) {
  const answers = {};
  for (const path of PATHS) {
    const { status, body } = await who.get(path);
    answers[path] = { status, body };
  }
  return answers;
}

const WAYS = {
  sqlite: [['sqlite', 'sqlite']],
  postgres: [
    ['sqlite', 'postgres'],
    ['postgres', 'a schema'],
  ],
  mysql: [['mysql', 'mysql']],
}[CLIENT];

describe.each(WAYS)('from shared %s to %s', (from, to) => {
  const places = useDestinations();
  let app, moved, library, destination, hooli, globex, editor, tokens, before, report;
  const signIn = async (at, { email }) => {
    const { body } = await at.visitor.send('POST', 'auth/local', {
      body: { identifier: email, password: PASSWORD },
    });
    return body.jwt && clientFor(at, { Authorization: `Bearer ${body.jwt}` });
  };

  beforeAll(async () => {
    const database = await places.database(from);
    // The new app reads times as the shared one's configuration says.
    if (from === 'mysql') database.config.connection.timezone = '+05:00';
    app = await defineApp({ ...options, database }).start();
    await addFrench(app);
    const shared = await createShared(app);
    globex = await createCustomer(app, 'Globex', shared);
    hooli = await createCustomer(app, 'Hooli', shared);
    await app.service('member', 'add', {
      userGroup: globex.team.documentId,
      user: hooli.viewer.id,
    });
    for (const { documentId } of [hooli.member, globex.member])
      await app.documents(USER, 'update', {
        documentId,
        data: { password: PASSWORD, resetPasswordToken: `reset-${documentId}` },
      });
    editor = await app.admin();
    const { documentId: customRole } = await app.service('role', 'create', {
      organization: hooli.organization.documentId,
      name: 'Planner',
      permissions: [{ actions: ['update'], types: [uid('project')] }],
    });
    await app.service('member', 'add', {
      userGroup: hooli.head.documentId,
      adminUser: editor.id,
      customRole,
    });
    tokens = {
      own: await app.token(hooli.head),
      foreign: await app.token(globex.head),
      platform: await app.token(),
    };
    await app.service('token', 'markPlatformWide', { token: tokens.platform.id });
    globex.editor = await app.admin({ group: globex.head });

    library = await app.service('organization', 'provision', {
      name: 'Stock',
      library: true,
    });
    const librarian = await app.user(library.userGroups[0], 'owner', 'librarian@globex.test');
    const icon = await uploaded(librarian, 'icon.txt');
    const topic = await librarian.create('topics', { name: 'Lent', icon: icon.id });
    await librarian.create(
      'topics',
      { name: 'Globex is mentioned in this draft' },
      { status: 'draft' }
    );
    await hooli.member.update(`projects/${hooli.first.documentId}`, {
      topic: topic.documentId,
    });
    await queryAs(app, uid('project'), 'update', {
      where: { id: hooli.first.id },
      data: { plan: hooli.photo.id },
    });
    // An upload for a shared type has no owner.
    const forBanner = tokens.platform.with({ 'X-Tenant-Entry': uid('banner') });
    const image = await uploaded(forBanner, 'banner.txt');
    await uploaded(forBanner, 'Globex-unused.txt');
    await app.documents(uid('banner'), 'create', { data: { name: 'Banner', image: image.id } });

    // PostgreSQL prints a time without its last zeros.
    await app.database.use((db) => db('samples').update({ a_time: '23:59:58.123' }));
    before = { member: await answersFor(hooli.member), token: await answersFor(tokens.own) };
    destination =
      to === 'a schema' ? places.schemaBeside(app.database, 'hooli') : await places.database(to);
    if (to === 'mysql') destination.config.connection.timezone = '+05:00';
    report = await detach(app, hooli.organization, destination);
    if (report.status !== 0) throw new Error(report.stderr);
    // With one more type, so that Strapi does what it does after a schema change.
    const types = { ...options.types, later: { tenancy: { scoped: false }, attributes: { text } } };
    moved = await places.app(app, destination).start({ types });
    cpSync(join(app.folder, 'public'), join(moved.folder, 'public'), { recursive: true });
  }, 400_000);
  afterAll(() => app.stop());

  it('prints the settings, and no password', () => {
    const { client } = destination.config;

    expect(report.stdout).toMatch(
      new RegExp(`^Copied hooli.*Compared \\d+ rows.*DATABASE_CLIENT=${client}\n`, 's')
    );
    expect(report.stdout).not.toMatch(/left behind|DATABASE_FILENAME=\//);
    expect(report.stdout + report.stderr).not.toContain(passwordOf(destination.config) || '$2a$');
  });

  it('lets a member sign in with their old password, and gives them and a token the same answers', async () => {
    expect(Object.values(before.member).map(({ status }) => status)).toEqual(PATHS.map(() => 200));
    const first = { where: { id: hooli.first.id }, populate: ['plan'] };
    expect((await queryAs(moved, uid('project'), 'findOne', first)).plan.id).toBe(hooli.photo.id);
    expect(await answersFor(await signIn(moved, hooli.member))).toEqual(before.member);
    expect(await answersFor(tokens.own.on(moved))).toEqual(before.token);
  });

  it('has the rows that Strapi wrote, also after a schema change', async () => {
    // The move puts the old organization into maintenance, and engines store values in their own ways.
    const ignored =
      from === destination.config.client
        ? /^organizations\.(state|updated_at)$/
        : /_at$|^samples\.a_|^organizations\.state$|^files\.(size|is_public)$/;

    expect(await rawRowsOf(moved, hooli.organization, ignored)).toEqual(
      await rawRowsOf(app, hooli.organization, ignored)
    );
  });

  it('lets an editor sign in, with their role', async () => {
    const { email, password } = editor;
    const { data } = await moved.visitor.send('POST', '/admin/login', {
      body: { email, password },
    });
    const there = clientFor(moved, { Authorization: `Bearer ${data.token}` });

    const total = async (type) =>
      (await there.get(`/content-manager/collection-types/${uid(type)}`)).body.pagination.total;
    expect([await total('project'), await total('page')]).toEqual([3, 0]);
  });

  it('holds nothing of other tenants, nor what opens an account in the shared app', async () => {
    const all = await everythingIn(moved);
    const foreign = [
      globex.organization.documentId,
      globex.team.documentId,
      globex.editor.email,
      'reset-' + hooli.member.documentId,
    ];

    expect(all).toContain('Hooli first');
    expect(all.match(/.{0,40}globex.{0,40}/gi)).toBeNull();
    expect(foreign.filter((value) => all.includes(value))).toEqual([]);
    expect(await signIn(moved, globex.member)).toBeUndefined();
    for (const who of [tokens.foreign, tokens.platform, hooli.member])
      expect((await who.on(moved).get('projects')).status).toBe(401);
  });

  it('takes writes there and none here, and has nothing new for the audit', async () => {
    const member = await signIn(moved, hooli.member);
    await member.create('projects', {
      name: 'New',
      pointer: { name: 'New' },
      topic: before.member['topics?populate=*'].body.data[0].documentId,
    });

    expect((await hooli.member.post('projects', { name: 'Late' })).code).toBe(
      'ORGANIZATION_IN_MAINTENANCE'
    );
    expect((await globex.member.post('projects', { name: 'Globex goes on' })).status).toBe(201);
    expect((await moved.service('audit', 'run')).findings).toEqual([]);
  });

  it('given the address, sends the organization’s requests there, and leaves the copy alone', async () => {
    await app.documents(uid('task'), 'create', {
      data: { name: 'By a job', project: hooli.first.documentId },
    });

    await app.database.use((db) =>
      db('projects_tags_lnk').where({ project_id: hooli.first.id }).delete()
    );

    await app.service('member', 'setRole', {
      userGroup: hooli.team.documentId,
      user: hooli.viewer.id,
      role: 'manager',
    });

    const again = await detach(
      app,
      hooli.organization,
      destination,
      '--address',
      `${moved.url}/`,
      '--json'
    );

    expect(again.json).toMatchObject({
      copiedBefore: true,
      changedSince: ['plugin::multi-tenant.member-role', uid('project'), uid('task')],
      address: moved.url,
    });
    const site = app.visitor.in(hooli.organization);
    for (const { status, error } of [
      await hooli.member.get('projects'),
      await hooli.member.post('projects', {}),
      await tokens.own.get('projects'),
      await tokens.platform.in(hooli.organization).get('projects'),
      await hooli.viewer.in(hooli.organization).get('projects'),
      await site.get('multi-tenant/current'),
      await site.get('projects'),
      await editor.send('POST', `/content-manager/collection-types/${uid('project')}`, {
        body: {},
      }),
    ])
      expect([status, error?.details]).toMatchObject([
        410,
        { code: 'ORGANIZATION_MOVED', address: moved.url },
      ]);
    expect(names(await hooli.viewer.read('projects'))).toContain('Globex first');
    expect(names(await tokens.own.on(moved).read('projects'))).toContain('New');
  });

  it('can export it from the new app, with a file that is linked without a media field', async () => {
    const { file } = await exportOf(moved, hooli.organization);
    const { organization } = await importInto(moved, file, { copy: true, members: false });

    const where = { name: 'Hooli first', id: { $ne: hooli.first.id } };
    const { plan } = await queryAs(moved, uid('project'), 'findOne', { where, populate: ['plan'] });
    await moved.service('organization', 'purge', { organization: organization.documentId });

    expect(plan.name).toBe('Hooli-photo.png');
  });

  it('purges the old rows, and not the files that the new app serves', async () => {
    const stored = storedFiles(app);

    const purged = await command(app, 'purge', 'hooli', '--confirm', 'hooli', '--json');

    expect(purged.json).toMatchObject({ files: 2, filesServedElsewhere: 2 });
    expect(await everythingIn(app)).not.toContain('Hooli first');
    await app.service('organization', 'purge', { organization: library.documentId });
    expect(storedFiles(app)).toEqual(stored);
    // Nor the other way round, except for what the new app has stored since.
    await uploaded(tokens.own.on(moved), 'later.txt');
    await moved.service('organization', 'purge', { organization: hooli.organization.documentId });
    expect(storedFiles(moved)).toEqual(stored);
    await app.service('organization', 'purge', { organization: globex.organization.documentId });
    expect(storedFiles(app)).toHaveLength(stored.length - 3);
  });
});
