import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';

import { names } from '../support/client';
import { unsigned } from '../support/uploads';

const PROJECTS = '/content-manager/collection-types/api::project.project';
const FRONTEND = ['Editor’s project', 'Frontend project'];
const ENGINEERING = ['Backend project', ...FRONTEND];
const ACME = [...ENGINEERING, 'Subsidiary project'];
const ALL = [...ACME, 'Globex project', 'Initech project', 'Ownerless project', 'Umbrella project'];

/**
 * The tests that every release's database passes. They share it, in this order: they read it, write
 * to it, and replace Acme. `ownerless` is what the audit counts, by type, and `folders` are those of
 * the editors of Acme and of Globex. `narrowed` picks the answers that today's defaults shorten, and
 * `moreWrites` adds tests to those that write.
 */
export function describeStoredDatabase(
  stored,
  { ownerless, folders, webhookEvents, narrowed = () => false, moreWrites }
) {
  const { app, as, keys, answerTo, path } = stored;
  const answers = stored.answers.filter((answer) => !narrowed(answer));
  const ACME_SCREEN = `/multi-tenant/manage/organizations/${keys.organizations.acme}`;
  const read = async (caller, route, query) => (await as(caller)).read(route, query);
  const get = async (caller, route, query) => (await as(caller)).get(route, query);
  const post = async (caller, route, data) => (await as(caller)).post(route, data);

  async function entry(route, name) {
    const [found] = await read('platform-token', route, { filters: { name } });
    return found;
  }

  async function expectStoredBytes(file, url = `/uploads/${file}`) {
    const response = await fetch(`${app.url}${url}`);
    expect(Buffer.from(await response.arrayBuffer())).toEqual(
      readFileSync(path(`uploads/${file}`))
    );
  }

  describe('reading', () => {
    // An answer may gain fields, but no list may gain or lose an entry.
    it.each([...new Set(answers.map(({ caller }) => caller))])(
      'gives %s every answer that the release gave',
      async (name) => {
        for (const answer of answers.filter(({ caller }) => caller === name))
          expect(await answerTo(answer)).toMatchObject({ ...answer, status: 200 });
      }
    );

    it.each([
      ['owner', ACME],
      ['manager', ENGINEERING],
      ['member', FRONTEND],
      ['viewer', FRONTEND],
      ['sibling', ['Backend project']],
      ['listed', ['Subsidiary project']],
      ['consultant', ['Backend project', 'Globex project']],
      ['rival', ['Globex project']],
      ['paused', ['Umbrella project']],
      ['bound-token', FRONTEND],
      ['viewer-token', ENGINEERING],
      ['platform-token', ALL],
    ])('shows %s the projects within reach, and no others', async (caller, projects) => {
      expect(names(await read(caller, 'projects'))).toEqual([...projects].sort());
    });

    it.each([
      ['staff', ALL],
      ['support', ALL],
      ['chief', ACME],
      ['lead', ENGINEERING],
      ['editor', FRONTEND],
      ['reader', FRONTEND],
      ['rival-editor', ['Globex project']],
    ])('shows %s the projects within reach in the admin panel', async (caller, projects) => {
      expect(names((await get(caller, PROJECTS)).body.results)).toEqual([...projects].sort());
    });

    it.each([
      ['visitor', 'SIGN_IN_REQUIRED'],
      ['unbound-token', 'TOKEN_NOT_BOUND'],
      ['closed', 'ORGANIZATION_INACTIVE'],
    ])('refuses %s with %s', async (caller, code) => {
      expect(await get(caller, 'projects')).toMatchObject({ status: 403, code });
    });

    it.each([
      ['projects', 'Frontend project', 404],
      ['tasks', 'Frontend task', 404],
      ['comments', 'Frontend comment', 404],
      ['workspaces', 'Frontend workspace', 403],
      ['notes', 'Frontend note', 403],
    ])('hides one of Frontend’s %s from other groups', async (route, name, status) => {
      const address = `${route}/${(await entry(route, name)).documentId}`;

      expect((await read('member', address)).name).toBe(name);
      for (const outsider of ['sibling', 'rival'])
        expect((await get(outsider, address)).status).toBe(status);
    });

    it('narrows a member of two organizations to the one named', async () => {
      const named = async (caller) => (await as(caller)).with({ 'X-Tenant-ID': 'globex' });

      expect(names(await (await named('consultant')).read('projects'))).toEqual(['Globex project']);
      expect((await (await named('owner')).get('projects')).code).toBe('NOT_A_MEMBER');
    });

    it('finds a site by its verified domains only, and shows visitors no draft', async () => {
      const from = async (host) => (await as('visitor')).with({ Origin: `https://${host}` });
      const site = await from('acme.test');

      expect(names(await site.read('pages', { locale: 'fr' }))).toEqual(['Page française']);
      expect(names((await site.get('pages', { status: 'draft' })).data ?? [])).not.toContain(
        'Draft page'
      );
      expect((await (await from('old.acme.test')).read('multi-tenant/current')).slug).toBe('acme');
      expect((await (await from('pending.acme.test')).get('multi-tenant/current')).status).toBe(
        404
      );
      expect((await get('visitor', 't/initech/pages')).code).toBe('ORGANIZATION_INACTIVE');
    });

    it('keeps folders and files with their groups, and serves the bytes', async () => {
      const foldersOf = async (caller) => names(await read(caller, '/upload/folders'));
      const [contract] = (await get('editor', '/upload/files', { _q: 'contract' })).body.results;

      expect(await foldersOf('editor')).toEqual(folders.acme);
      expect(await foldersOf('rival-editor')).toEqual(folders.globex);
      expect(contract).toMatchObject({ caption: 'Signed in March', folder: { name: 'Signed' } });
      expect((await get('sibling', `upload/files/${contract.id}`)).status).toBe(404);
      for (const file of readdirSync(path('uploads'))) await expectStoredBytes(file);
    });

    it('keeps the plugin’s permissions on roles and tokens', async () => {
      const status = async (caller, route) => (await get(caller, route)).status;

      expect(await status('chief', ACME_SCREEN)).toBe(200);
      expect(await status('chief', `${ACME_SCREEN}/purge`)).toBe(200);
      expect(await status('editor', ACME_SCREEN)).toBe(403);
      expect(await status('rival-editor', ACME_SCREEN)).toBe(404);
      expect(await status('support', '/multi-tenant/manage/isolation/types')).toBe(200);
      expect(await status('chief', '/multi-tenant/manage/isolation/types')).toBe(403);
      expect(await status('visitor', 'multi-tenant/domains/check?domain=acme.test')).toBe(200);
      expect((await read('custom-token', 'multi-tenant/current')).slug).toBe('globex');
      expect(await status('custom-token', 'projects')).toBe(403);
    });

    it('has no fault but what was stored without an owner', async () => {
      const { findings } = await read('staff', '/multi-tenant/manage/isolation/audit');

      expect(
        findings.map(({ code, contentType, count }) => [code, contentType, count]).sort()
      ).toEqual(Object.entries(ownerless).map((counted) => ['OWNERLESS_ENTRIES', ...counted]));
    });
  });

  describe('writing', () => {
    it.each(['member', 'bound-token'])('gives what %s creates to their group', async (name) => {
      const { documentId } = await (await as(name)).create('projects', { name });

      const project = await read('manager', `projects/${documentId}`, { populate: 'userGroup' });
      expect(project.userGroup.documentId).toBe(keys.groups.frontend);
      expect((await get('sibling', `projects/${documentId}`)).status).toBe(404);
    });

    it('lets an editor create entries and upload files', async () => {
      const editor = await as('editor');

      const { data } = await editor.send('POST', PROJECTS, { body: { name: 'From the panel' } });
      const [file] = (await editor.upload('new.txt', {}, '/upload')).body;

      for (const route of [`projects/${data.documentId}`, `upload/files/${file.id}`]) {
        expect((await get('member', route)).status).toBe(200);
        expect((await get('sibling', route)).status).toBe(404);
      }
    });

    it.each([
      ['viewer', 'ROLE_TOO_LOW'],
      ['viewer-token', 'ROLE_TOO_LOW'],
      ['paused', 'ORGANIZATION_IN_MAINTENANCE'],
      ['closed', 'ORGANIZATION_INACTIVE'],
    ])('refuses a write by %s with %s', async (caller, code) => {
      expect((await post(caller, 'projects', { name: 'Refused' })).code).toBe(code);
    });

    it('keeps a stored value unique within its organization', async () => {
      expect((await post('member', 'projects', { code: 'P-2' })).status).toBe(400);
      expect((await post('rival', 'projects', { code: 'P-2' })).status).toBe(201);
    });

    it('publishes a stored draft', async () => {
      const route = `tasks/${(await entry('tasks', 'Frontend task')).documentId}`;

      await (await as('member')).update(route, {}, { status: 'published' });

      expect((await read('viewer', route)).name).toBe('Frontend task, edited');
    });

    it('moves a stored project, with its tasks and their comments, to a new group', async () => {
      const manager = await as('manager');
      const { documentId } = await entry('projects', 'Backend project');
      const group = await manager.create('multi-tenant/user-groups', {
        name: 'Widgets',
        parent: keys.groups.frontend,
      });

      await manager.update(`projects/${documentId}`, { userGroup: group.documentId });

      expect(names(await read('member', 'comments'))).toEqual([
        'Backend comment',
        'Frontend comment',
      ]);
      expect(await read('sibling', 'comments')).toEqual([]);
    });

    it('lets each invited account, and no other, accept its invitation', async () => {
      const accept = (caller, token) => post(caller, 'multi-tenant/invitations/accept', { token });
      const { user, adminUser, withoutAccount, expired } = keys.invitations;
      const body = {
        username: 'newcomer',
        email: 'newcomer@example.test',
        password: keys.password,
      };
      await (await as('visitor')).send('POST', 'auth/local/register', { body });

      expect((await accept('rival', user)).code).toBe('INVITATION_FOR_OTHER_ADDRESS');
      expect((await accept('late', expired)).code).toBe('INVITATION_EXPIRED');
      const accepted = [
        await accept('invited', user),
        await post('invited-editor', '/multi-tenant/manage/invitations/accept', {
          token: adminUser,
        }),
        await accept('newcomer', withoutAccount),
      ];

      expect(accepted.map(({ data }) => [data?.userGroup.name, data?.role])).toEqual([
        ['Backend', 'viewer'],
        ['Engineering', 'manager'],
        ['Globex', 'member'],
      ]);
      expect(names(await read('invited', 'notes'))).toEqual(['Backend note']);
    });

    it('sends the plugin’s events to the stored webhook, once it is switched on', async () => {
      const staff = await as('staff');
      const webhooks = await staff.read('/admin/webhooks');
      const { id, name, url, headers, events } = webhooks.find((one) => one.name === 'Billing');
      const save = (changes) =>
        staff.send('PUT', `/admin/webhooks/${id}`, {
          body: { name, url, headers, events, ...changes },
        });
      expect([url, events.length]).toEqual(['https://billing.example.test/hook', webhookEvents]);
      const receiver = createServer().listen(0, '127.0.0.1');
      await once(receiver, 'listening');

      try {
        const here = `http://127.0.0.1:${receiver.address().port}`;
        expect((await save({ url: here, isEnabled: true })).status).toBe(200);
        const arrival = once(receiver, 'request');
        await (await as('rival')).create('multi-tenant/domains', { hostname: 'globex.test' });
        const [request, response] = await arrival;

        expect(request.headers['x-secret']).toBe('layout-1');
        expect((await json(request)).event).toBe('multi-tenant.domain.add');
        response.end();
      } finally {
        await save({ isEnabled: false });
        receiver.close();
      }
    });

    moreWrites?.();
  });

  describe('the archive', () => {
    /** An import gives rows new numeric ids, and numbers folders anew. */
    const portable = (data) =>
      JSON.parse(
        JSON.stringify(data, (key, item) =>
          ['id', 'path', 'isUrlSigned'].includes(key) ? undefined : item
        )
      );

    // An older archive does not say which files were public, so they come back private.
    it('brings a purged organization back as the release exported it', async () => {
      const purge = await post('staff', `${ACME_SCREEN}/purge`, { confirm: 'acme' });
      expect(purge.status).toBe(200);
      expect(await read('owner', 'multi-tenant/me')).toEqual({ organizations: [] });

      const report = await app.run(
        (strapi, file) => strapi.plugin('multi-tenant').service('transfer').import({ file }),
        path('acme.tar.gz')
      );

      expect(report).toMatchObject({ unmatched: [], lostLinks: [], skippedDomains: [] });
      // An archive holds no invitations, and no domain's documentId.
      const archived = answers.filter(
        (answer) =>
          ['owner', 'member', 'listed', 'visitor'].includes(answer.caller) &&
          !/invitations|domains/.test(answer.path)
      );
      for (const answer of archived)
        expect(unsigned(await answerTo(answer))).toMatchObject({
          ...answer,
          data: portable(answer.data),
        });
      expect(await read('owner', 'multi-tenant/domains')).toMatchObject([
        { hostname: 'old.acme.test', verified: true, primary: false },
        { hostname: 'acme.test', verified: true, primary: true },
        { hostname: 'pending.acme.test', verified: false },
      ]);
      expect(names((await get('editor', PROJECTS)).body.results)).toEqual(FRONTEND);
      expect(names(await read('editor', '/upload/folders'))).toEqual(
        folders.archived ?? folders.acme
      );
      const files = (await get('owner', 'upload/files')).body;
      expect(names(files)).toEqual(
        expect.arrayContaining(['contract.txt', 'logo.png', 'photo.png'])
      );
      for (const { hash, ext, url } of files.flatMap((file) => [
        file,
        ...Object.values(file.formats ?? {}),
      ]))
        await expectStoredBytes(hash + ext, url);
    });
  });
}
