import { parse } from 'csv-parse/sync';

import { revoke } from '../support/editors';
import { attempt } from '../support/queries';
import { scoped, uid } from '../support/schemas';
import { at, manage, READ } from '../support/screens';
import { useSharedApp } from '../support/shared-app';
import { ACTIVITY, recordsOf, seed, tenants } from './support';

const app = useSharedApp(scoped);
let organization, globex, owner, rivalOwner, head, engineering, frontend, backend, front;

beforeEach(async () => {
  const all = await tenants(app);
  ({ organization, globex, owner, rivalOwner, head, engineering, frontend, backend } = all);
  await head.create('projects', { name: 'Budget' });
  front = await frontend.create('projects', { name: 'Site' });
  await backend.create('projects', { name: 'API' });
  await all.rival.create('projects', { name: 'Rival’s' });
});

const created = async (reader, filter) =>
  (await recordsOf(reader, { action: 'entry.create', ...filter })).map(({ name }) => name);

const csvOf = (text) => parse(text, { columns: true, bom: true });

describe('who sees what', () => {
  it('shows owners everything, and managers their groups', async () => {
    expect(await created(owner)).toEqual(['API', 'Site', 'Budget']);
    expect(await created(rivalOwner)).toEqual(['Rival’s']);
    expect(await created(await app.user(engineering.group, 'manager'))).toEqual(['API', 'Site']);
    expect(await created(await app.token(frontend.group, 'manager'))).toEqual(['Site']);
  });

  it('keeps a sibling group and the organization’s own settings from a manager', async () => {
    const manager = await app.user(frontend.group, 'manager');
    await app.service('member', 'add', { userGroup: backend.group.documentId, user: manager.id });
    const groups = (await recordsOf(manager)).map(({ userGroup }) => userGroup?.name);

    expect(new Set(groups)).toEqual(new Set(['Frontend']));
    expect(await created(manager, { actor: backend.documentId })).toEqual([]);
    expect((await manager.get(ACTIVITY, { userGroup: backend.group.documentId })).code).toBe(
      'ROLE_TOO_LOW'
    );
    expect((await manager.get(ACTIVITY, { userGroup: head.group.documentId })).code).toBe(
      'NOT_FOUND'
    );
  });

  it.each(['json', 'csv'])('refuses everyone else the %s', async (format) => {
    const query = { organization: organization.documentId, format };
    const callers = [
      ...[rivalOwner, frontend, await app.user(head.group, 'viewer')],
      ...[await app.token(head.group), await app.token(), app.visitor, owner],
    ];
    const answers = await Promise.all(callers.map((caller) => caller.get(ACTIVITY, query)));

    expect(answers.map(({ code, status }) => code ?? status)).toEqual([
      ...['NOT_FOUND', 'ROLE_TOO_LOW', 'ROLE_TOO_LOW'],
      ...['ROLE_TOO_LOW', 'TOKEN_NOT_BOUND', 'SIGN_IN_REQUIRED', 200],
    ]);
    expect(await created(rivalOwner, { userGroup: frontend.group.documentId })).toEqual([]);
  });

  it('asks a member of two organizations which is meant', async () => {
    const userGroup = rivalOwner.group.documentId;
    await app.service('member', 'add', { userGroup, user: owner.id });

    expect((await owner.get(ACTIVITY)).code).toBe('ORGANIZATION_REQUIRED');
    expect((await owner.in(globex).get(ACTIVITY)).code).toBe('ROLE_TOO_LOW');
    expect(await created(owner.in(organization))).toHaveLength(3);
  });

  it('shows an entry’s records in its edit view only to those who manage its group', async () => {
    const panelFor = async (group, role) => {
      const admin = await app.admin({ group, role, actions: [READ] });
      const page = await admin.read(manage(`activity/${uid('project')}/${front.documentId}`));
      return page && page.records.map(({ name }) => name);
    };

    expect(await panelFor(engineering.group, 'manager')).toEqual(['Site']);
    expect(await panelFor(frontend.group, 'member')).toBeNull();
    expect(await panelFor(backend.group, 'manager')).toBeNull();
    expect(await panelFor(rivalOwner.group, 'owner')).toBeNull();
  });

  it('shows no title that the caller’s admin role may not read', async () => {
    const admin = await app.admin({ group: frontend.group, role: 'manager', actions: [READ] });
    const titles = async () =>
      (await admin.read(at(organization, 'activity'), { action: 'entry.create' })).records.map(
        ({ name }) => name
      );

    expect(await titles()).toEqual(['Site']);
    await revoke(app, admin, { subject: uid('project') });
    expect(await titles()).toEqual([null]);
  });
});

describe('filters and pages', () => {
  it('filters by group, actor, type, entry and time', async () => {
    await frontend.create('pages', { name: 'Home' });
    await seed(app, organization, [{ age: 3, action: 'entry.create', subject_name: 'Old' }]);
    const yesterday = new Date(Date.now() - 86_400_000).toISOString();

    expect(await created(owner, { userGroup: backend.group.documentId })).toEqual(['API']);
    expect(await created(owner, { actor: frontend.documentId })).toEqual(['Home', 'Site']);
    expect(await created(owner, { actor: 'platform' })).toEqual(['Old']);
    expect(await created(owner, { contentType: uid('page') })).toEqual(['Home']);
    expect(await created(owner, { subject: front.documentId })).toEqual(['Site']);
    expect(await created(owner, { to: yesterday })).toEqual(['Old']);
    expect(await created(owner, { from: yesterday.slice(0, 10) })).toHaveLength(4);
  });

  it('pages through records of the same time without a gap or a repeat', async () => {
    const groups = [frontend, backend].map(({ group }) => group.documentId);
    const rows = Array.from({ length: 10 }, (_, n) => ({
      owning_group: groups[n % 2],
      subject: `s${n}`,
    }));
    await seed(app, organization, rows);

    for (const reader of [owner, await app.user(engineering.group, 'manager')]) {
      const subjects = [];
      for (let next = {}; next;) {
        const { body } = await reader.get(ACTIVITY, {
          action: 'entry.update',
          pageSize: 3,
          ...next,
        });
        subjects.push(...body.data.map(({ subject }) => subject));
        next = body.meta.next && { cursor: body.meta.next };
      }
      expect(subjects).toEqual(rows.map(({ subject }) => subject).reverse());
    }
  });

  it.each([
    { cursor: 'x' },
    { pageSize: 101 },
    { from: 'yesterday' },
    { to: '0000-01-01' },
    { action: 'entry' },
    { contentType: '\0' },
    { subject: { $ne: 1 } },
    { format: 'xml' },
    { sort: 'id' },
  ])('refuses %j', async (query) => {
    expect((await owner.get(ACTIVITY, query)).code).toBe('INVALID_INPUT');
  });
});

it('exports all that a manager sees as CSV, with formulas made harmless', async () => {
  const admin = await app.admin({ group: frontend.group, role: 'manager', actions: [READ] });
  await frontend.update(`projects/${front.documentId}`, { name: '=1+1, "Ü"' });
  await seed(
    app,
    organization,
    Array(1100).fill({ age: 1, owning_group: frontend.group.documentId })
  );
  await seed(app, organization, [{ owning_group: backend.group.documentId }]);

  const action = 'entry.update';
  const rows = csvOf(await admin.read(at(organization, 'activity/csv'), { action }));
  const { body: all, headers } = await owner.get(ACTIVITY, { format: 'csv', action });

  expect(headers.get('content-type')).toBe('text/csv; charset=utf-8');
  expect(rows).toHaveLength(1101);
  expect(rows[0]).toMatchObject({
    actorName: frontend.username,
    name: `'=1+1, "Ü"`,
    fields: 'name',
  });
  expect(csvOf(all)).toHaveLength(1102);
});

it('prunes old records every hour, in batches, also when two instances start at once', async () => {
  await seed(app, organization, [...Array(2100).fill({ age: 91 }), { age: 89 }]);

  expect((await attempt(owner, 'activity', 'prune')).code).toBe('PLATFORM_ONLY');
  const [one, other] = await Promise.all([1, 2].map(() => app.service('activity', 'prune')));
  expect(one.deleted + other.deleted).toBe(2100);

  await seed(app, organization, [{ age: 91 }]);
  await app.runWithoutCaller((strapi) =>
    strapi.cron.jobs.find(({ name }) => name === 'tenancyPruneActivity').job.invoke()
  );
  expect(await recordsOf(owner, { action: 'entry.update' })).toHaveLength(1);
});
