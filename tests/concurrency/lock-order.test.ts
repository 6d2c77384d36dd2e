import { useApp } from '../support/app';
import { GROUP, ORGANIZATION } from '../support/fixtures';
import { randomFrom } from '../support/random';
import { scoped } from '../support/schemas';
import { describeOnServers } from './gate';
import { newTenant, operationsFor, WEIGHTS } from './race-operations';

/** The app's `bootstrap`. Records the statements that take a lock, by transaction. */
function recordsLocks({ strapi }) {
  globalThis.locks = {};
  strapi.db.connection.on('query', ({ sql, bindings, __knexTxId: transaction }) => {
    if (
      /advisory_xact_lock|tenancy_locks|( for (key )?share| for (no key )?update| in share mode)$|^insert into .organizations. /.test(
        sql
      )
    )
      (globalThis.locks[transaction] ??= []).push({ sql, bindings });
  });
}

/** Shared types first, then by the length of the path, then by uid. */
const TABLES = [
  'up_users',
  'tags',
  'homepages',
  'pages',
  'policies',
  'projects',
  'files',
  'upload_folders',
  'tasks',
  'comments',
];

/** The place of a statement in the order: organizations, then documents, then unique values. */
function placeOf({ sql, bindings }) {
  const isSlot = /^insert.* into .tenancy_locks/.test(sql);
  if (/advisory/.test(sql) || (isSlot && bindings[1] === 0))
    return {
      name: /_shared|ignore/.test(sql) ? 'organization, shared' : 'organization, exclusive',
      place: [1, /_shared|ignore/.test(sql) ? 1 : 0],
    };
  if (isSlot) return { name: 'unique value', place: [3] };
  const table = /select .id.(?:, .document_id.)? from .(\w+)/.exec(sql)?.[1];
  if (table === 'organizations') return { name: 'organization’s members', place: [1, 2] };
  return (
    table && {
      name: `${table} ${bindings}`,
      // The ids come first, in ascending order.
      place: [2, TABLES.indexOf(table), bindings.flat()[0]],
    }
  );
}

const isBefore = (one, other) => {
  const index = one.findIndex((part, at) => part !== other[at]);
  return index >= 0 && one[index] < other[index];
};

describeOnServers('a write takes its locks in one order', () => {
  const app = useApp({
    ...scoped,
    config: { limits: { storage: 1000, organizationsPerUser: 5, members: 50 } },
    files: { 'src/index.js': { bootstrap: recordsLocks } },
  });

  /** Runs an operation, and gives the locks that it took and those that it took too late. */
  async function locksOf(operation) {
    await app.run(() => void (globalThis.locks = {}));
    await operation();
    const transactions = Object.values(await app.run(() => globalThis.locks))
      // No other write can know, or wait for, an organization that this one is creating.
      .filter(
        (statements) => !statements.some(({ sql }) => /^insert into .organizations/.test(sql))
      )
      .map((statements) => statements.map(placeOf).filter(Boolean));
    const late = transactions.flatMap((locks) =>
      locks.flatMap((lock, at) =>
        at > 0 && isBefore(lock.place, locks[at - 1].place)
          ? `${lock.name} after ${locks[at - 1].name}`
          : []
      )
    );
    return { taken: transactions.flat(), late };
  }

  it('in every operation of the race test', async () => {
    const world = {
      tenants: [await newTenant(app), await newTenant(app)],
      round: 0,
      created: [],
      deleted: new Set(),
    };
    const [late, ranks] = [[], new Set()];

    for (let step = 0; step < 120; step += 1) {
      const names = Object.keys(WEIGHTS);
      const name = step === 119 ? 'purge' : names[step % names.length];
      const locks = await locksOf(() => operationsFor(world, randomFrom(1, step), app)[name]());
      late.push(...locks.late.map((text) => `${name}: ${text}`));
      for (const { place } of locks.taken) ranks.add(place[0]);
    }

    expect(late).toEqual([]);
    expect([...ranks].sort()).toEqual([1, 2, 3]);
  });

  it('in changes to people, groups, organizations and files', async () => {
    const { organization, head, frontend, backend } = await app.acme();
    const newcomer = await app.user();
    const { documentId } = organization;
    const membership = { userGroup: frontend.group.documentId, user: newcomer.id };
    const project = await frontend.create('projects', {});
    let file;
    const operations = {
      add: () => app.service('member', 'add', membership),
      remove: () => app.service('member', 'remove', membership),
      slug: () =>
        app.documents(ORGANIZATION, 'update', {
          documentId,
          data: { slug: `new-${organization.id}` },
        }),
      state: () => app.documents(ORGANIZATION, 'update', { documentId, data: { state: 'active' } }),
      rename: () =>
        app.documents(GROUP, 'update', {
          documentId: backend.group.documentId,
          data: { name: 'Ops' },
        }),
      upload: async () => ([file] = (await frontend.upload('a.txt')).body),
      attach: () =>
        frontend.update(`projects/${project.documentId}`, { cover: file.id, code: 'A' }),
      move: () =>
        head.update(`projects/${project.documentId}`, { userGroup: backend.group.documentId }),
      removeFile: () => frontend.delete(`upload/files/${file.id}`),
    };

    for (const [name, operation] of Object.entries(operations)) {
      const { taken, late } = await locksOf(operation);
      expect({ name, late, locks: taken.length > 0 }).toEqual({ name, late: [], locks: true });
    }
  });
});
