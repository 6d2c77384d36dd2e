import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { cpSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';

import { useApp } from '../support/app';
import { download } from '../support/archives';
import { names } from '../support/client';
import { runScript } from '../support/command';
import { panel } from '../support/editors';
import { GROUP, ORGANIZATION } from '../support/fixtures';
import { text, userGroup } from '../support/schemas';
import { manage } from '../support/screens';

const STRAPI = join(dirname(require.resolve('@strapi/strapi/package.json')), 'bin/strapi.js');
const EDITOR_ROLE = 'plugin::multi-tenant.editor-role';
const CUSTOM_ROLE = 'plugin::multi-tenant.custom-role';
const note = { tenancy: { scoped: true }, attributes: { name: text, userGroup } };

const production = useApp({ types: { note } });
const staging = useApp({ types: { note } });

const ids = (name) => ({ documentId: name.padEnd(24, '0') });
const [acme, globex] = ['acme', 'globex'].map(ids);
const [news, sports, rivals, archive] = ['news', 'sports', 'rivals', 'archive'].map(ids);

const reader = ids('reader');

const create = (app, uid, data) =>
  app.run((strapi, uid, data) => strapi.db.query(uid).create({ data }), uid, data);

/** Both apps have these under the same documentIds, as after an earlier transfer. */
async function addGroups(app) {
  for (const [organization, name, groups] of [
    [acme, 'Acme', { news, sports }],
    [globex, 'Globex', { rivals }],
  ]) {
    const { id } = await create(app, ORGANIZATION, { ...organization, name });
    for (const [name, group] of Object.entries(groups))
      await create(app, GROUP, { ...group, name, organization: id });
  }
  await create(app, CUSTOM_ROLE, {
    ...reader,
    organization: acme.documentId,
    name: 'Reader',
    role: 'member',
    permissions: [{ actions: ['read'] }],
  });
}

const addNote = (app, name, group) =>
  app.documents('api::note.note', 'create', { data: { name, userGroup: group.documentId } });

async function strapiCommand(app, ...args) {
  const { status, stdout, stderr } = await runScript(app, STRAPI, args);
  if (status !== 0) throw new Error(stdout + stderr);
}

async function remote(direction, app) {
  const { accessKey } = await app.run(
    (strapi, name) =>
      strapi
        .service('admin::transfer')
        .token.create({ name, description: '', lifespan: null, permissions: ['push', 'pull'] }),
    String(Math.random())
  );
  const url = `${app.url}/admin`;
  return ['transfer', '--force', `--${direction}`, url, `--${direction}-token`, accessKey];
}

async function until(isTrue) {
  while (!(await isTrue())) await setTimeout(50);
}

let editor, narrowed, member, outsider, bound, wide, unbound, leaver, stranded;

const placeOf = (adminUser) =>
  production.run(async (strapi, adminUser) => {
    const scope = strapi.plugin('multi-tenant').service('scope');
    const { role, organization } = await scope.runAs({ adminUser }, scope.current);
    return organization ? [organization.name, role] : [];
  }, adminUser.id);

const seenBy = async (token) => names((await token.get('notes', { sort: 'name' })).data ?? []);

/** A running server derives the owners just after it has answered the sender. */
const whenSettled = () =>
  until(
    async () => (await production.service('ownership', 'repair', { dryRun: true })).repaired === 0
  );

/** `round` is in the names of the notes, and tells whose they are. */
async function expectAccessKept(round) {
  await whenSettled();
  expect(await Promise.all([editor, member, outsider].map(placeOf))).toEqual([
    ['Acme', 'manager'],
    ['Globex', 'member'],
    [],
  ]);
  expect(await Promise.all([bound, wide, unbound].map(seenBy))).toEqual([
    [`News ${round}`],
    [`News ${round}`, `Rivals ${round}`],
    [],
  ]);
  // Older versions of Strapi transfer the admins' sessions too, which signs everyone out.
  const body = { email: narrowed.email, password: narrowed.password };
  const { token } = (await production.visitor.send('POST', '/admin/login', { body })).data;
  const notes = panel(narrowed.with({ Authorization: `Bearer ${token}` }));
  expect(await notes.list('note')).toMatchObject([{ name: `News ${round}`, tenancy: { may: [] } }]);
  expect((await bound.post('notes', {})).code).toBe('ROLE_TOO_LOW');
  expect(await production.documents(EDITOR_ROLE, 'findMany', {})).toMatchObject([
    { organization: acme.documentId, code: 'strapi-author' },
  ]);
}

const editStaging = (round) =>
  staging.run(async (strapi, round) => {
    const notes = strapi.documents('api::note.note');
    for (const { documentId, name } of await notes.findMany())
      await notes.update({ documentId, data: { name: `${name.split(' ')[0]} ${round}` } });
  }, round);

const findings = async () =>
  (await production.service('audit', 'run')).findings.map(({ code, examples }) => [code, examples]);

beforeAll(async () => {
  for (const app of [production, staging]) {
    await addGroups(app);
    await addNote(app, 'News before', news);
    await addNote(app, 'Rivals before', rivals);
  }
  const { id } = await production.documents(ORGANIZATION, 'findOne', acme);
  await create(production, GROUP, { ...archive, name: 'archive', organization: id });

  editor = await production.admin({ group: news, role: 'manager' });
  member = await production.admin({ group: rivals });
  outsider = await production.admin();
  narrowed = await production.admin();
  await production.service('member', 'add', {
    userGroup: news.documentId,
    adminUser: narrowed.id,
    customRole: reader.documentId,
  });
  leaver = await production.admin({ group: archive });
  bound = await production.token(news, 'viewer');
  wide = await production.token();
  unbound = await production.token();
  stranded = await production.token(archive);
  await production.service('token', 'markPlatformWide', { token: wide.id });
  await create(production, EDITOR_ROLE, { organization: acme.documentId, code: 'strapi-author' });

  // Staging's accounts and tokens have the same numeric ids, and more rights.
  for (let count = 0; count < 3; count += 1) {
    await staging.admin({ group: rivals, role: 'owner' });
    await staging.token(rivals, 'owner');
  }
  await create(staging, EDITOR_ROLE, { organization: globex.documentId, code: 'strapi-editor' });
  // Where staging began as a dump of production, the documentIds are the same too.
  const { documentId: token } = await production.run(
    (strapi, id) => strapi.db.query('admin::api-token').findOne({ where: { id } }),
    unbound.id
  );
  await create(staging, 'plugin::multi-tenant.token-binding', { token, platformWide: true });
  await create(staging, 'plugin::multi-tenant.member-role', {
    kind: 'adminUser',
    account: member.documentId,
    userGroup: rivals.documentId,
    role: 'owner',
  });
  await expectAccessKept('before');
});

it('changes nothing when the sender is killed half way', async () => {
  await editStaging('killed');
  const args = [...(await remote('to', production)), '--exclude', 'files', '--throttle', '20'];
  await production.run((strapi) => {
    const { entityManager } = strapi.db;
    const { create } = entityManager;
    globalThis.groupArrived = new Promise((resolve) => {
      entityManager.create = (uid, params) => {
        if (uid.endsWith('.user-group')) resolve(true);
        return create.call(entityManager, uid, params);
      };
    });
  });

  const env = { ...process.env, NODE_ENV: 'test', STRAPI_TELEMETRY_DISABLED: 'true' };
  const sender = execFile(process.execPath, [STRAPI, ...args], { cwd: staging.folder, env });
  await production.run(() => globalThis.groupArrived);
  sender.kill('SIGKILL');
  await once(sender, 'exit');
  await until(() => production.log.includes('Restoring lifecycle hooks'));

  await expectAccessKept('before');
  expect([await placeOf(leaver), await findings()]).toEqual([['Acme', 'member'], []]);
});

it('keeps the places of editors and tokens in a push, and reports those whose group is gone', async () => {
  await editStaging('pushed');
  await (await staging.token(news)).upload('plan.txt');

  await strapiCommand(staging, ...(await remote('to', production)));

  await expectAccessKept('pushed');
  const [file] = (await bound.get('upload/files')).body;
  expect(String(await download(production, file))).toBe('Contents of plan.txt');
  expect([await placeOf(leaver), await seenBy(stranded)]).toEqual([[], []]);
  expect(await findings()).toEqual([
    ['LOST_GROUP', [expect.stringContaining(leaver.email)]],
    ['LOST_GROUP', [expect.stringMatching(/^token-/)]],
  ]);
  const staff = await production.admin({ actions: 'super' });
  const offered = (await staff.read(manage('tokens'))).map(({ token }) => token);
  expect([bound, wide, unbound, stranded].filter(({ id }) => offered.includes(id))).toEqual([
    unbound,
    stranded,
  ]);
});

it('keeps them in a pull of the content alone, and still reports the others', async () => {
  await editStaging('pulled');

  await strapiCommand(production, ...(await remote('from', staging)), '--only', 'content');

  await expectAccessKept('pulled');
  expect(await findings()).toHaveLength(2);
});

it('keeps them in an import of another app’s export, which gives a lost group back', async () => {
  await editStaging('imported');
  const { id } = await staging.documents(ORGANIZATION, 'findOne', acme);
  await create(staging, GROUP, { ...archive, name: 'archive', organization: id });

  await strapiCommand(staging, 'export', '--no-encrypt', '--file', 'all');
  cpSync(join(staging.folder, 'all.tar.gz'), join(production.folder, 'all.tar.gz'));
  await strapiCommand(
    production,
    'import',
    '--force',
    '--file',
    'all.tar.gz',
    '--exclude',
    'config'
  );

  await expectAccessKept('imported');
  expect([await placeOf(leaver), await findings()]).toEqual([['Acme', 'member'], []]);
});

it('stops reporting a token that is bound again, and an editor after a repair', async () => {
  await staging.documents(GROUP, 'delete', archive);
  await strapiCommand(staging, ...(await remote('to', production)), '--exclude', 'files,config');
  await expectAccessKept('imported');
  expect(await findings()).toHaveLength(2);

  await production.service('token', 'bind', { token: stranded.id, userGroup: rivals.documentId });
  expect([await seenBy(stranded), (await findings()).length]).toEqual([['Rivals imported'], 1]);
  await production.service('ownership', 'repair');

  expect(await findings()).toEqual([]);
  await expectAccessKept('imported');
});

it('takes the other app’s records where a script transfers admin accounts and tokens too', async () => {
  const path = join(staging.folder, 'whole');
  const [theirs, token] = [
    await staging.admin({ group: sports, role: 'viewer' }),
    await staging.token(rivals),
  ];
  const transfer = (strapi, path, isExport) => {
    const { engine, file, strapi: local } = process.mainModule.require('@strapi/data-transfer');
    const app = { getStrapi: () => strapi, autoDestroy: false };
    const plain = { encryption: { enabled: false }, compression: { enabled: false } };
    const [source, destination] = isExport
      ? [
          local.providers.createLocalStrapiSourceProvider(app),
          file.providers.createLocalFileDestinationProvider({ ...plain, file: { path } }),
        ]
      : [
          file.providers.createLocalFileSourceProvider({ ...plain, file: { path: `${path}.tar` } }),
          local.providers.createLocalStrapiDestinationProvider({
            ...app,
            strategy: 'restore',
            restore: {},
          }),
        ];
    return engine
      .createTransferEngine(source, destination, { exclude: ['files'] })
      .transfer()
      .then(() => null);
  };

  await staging.run(transfer, path, true);
  await production.run(transfer, path, false);

  await whenSettled();
  const arrived = await production.run(
    (strapi, email) => strapi.db.query('admin::user').findOne({ where: { email } }),
    theirs.email
  );
  expect(await placeOf(arrived)).toEqual(['Acme', 'viewer']);
  expect(await seenBy(token.on(production))).toEqual(['Rivals imported']);
});
