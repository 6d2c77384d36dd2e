import { join } from 'node:path';

import { act } from '../../support/act';
import { useApp } from '../../support/app';
import { names } from '../../support/client';
import { command, runScript } from '../../support/command';
import { ROOT } from '../../support/database';
import { describeOnce } from '../../support/once';
import { queryAs } from '../../support/queries';
import { relation, text, uid, userGroup } from '../../support/schemas';

const NOTE = uid('note');

/** Seeds an entry, and starts a queue whose worker no request has set off. */
const index = {
  async bootstrap({ strapi }) {
    const notes = strapi.documents('api::note.note');
    if ((await notes.count()) === 0) await notes.create({ data: { name: 'seeded' } });
    globalThis.queue = [];
    setInterval(() => globalThis.queue.shift()?.(), 10).unref();
  },
};

describeOnce('code without a caller', () => {
  const app = useApp({
    config: { platformJobs: ['sitemap'] },
    types: {
      note: { tenancy: { scoped: true }, attributes: { name: text, userGroup } },
      board: {
        draftAndPublish: true,
        attributes: { name: text, notes: relation('oneToMany', 'note') },
      },
    },
    files: { 'src/index.js': index },
  });
  const job = { run: (...args) => app.runWithoutCaller(...args) };
  const refused = (promise) =>
    expect(promise).rejects.toThrow(/api::note\.note.*runAs.*runUnscoped/);

  let world;
  beforeAll(async () => {
    world = await app.acme();
    for (const name of ['frontend', 'rival']) await world[name].create('notes', { name });
  });

  it('refuses code without a caller, by every way to an owned type', async () => {
    const board = await app.documents(uid('board'), 'create', { data: { name: 'Board' } });
    const where = { id: board.id };

    await refused(act(job, 'note', 'findMany', {}));
    await refused(act(job, 'note', 'create', { data: { name: 'new' } }));
    await refused(queryAs(job, NOTE, 'count', {}));
    await refused(queryAs(job, NOTE, 'createMany', { data: [{ name: 'new' }] }));
    await refused(queryAs(job, NOTE, 'updateMany', { data: { name: 'changed' } }));
    await refused(queryAs(job, NOTE, 'deleteMany', {}));
    await refused(queryAs(job, uid('board'), 'findOne', { where, populate: ['notes'] }));
    await refused(queryAs(job, uid('board'), 'findMany', { where: { notes: { name: 'rival' } } }));
    expect(names(await world.rival.read('notes'))).toEqual(['rival']);
  });

  it('refuses a queue’s job until it says whose it is', async () => {
    const outcomes = await world.rival.run((strapi, user) => {
      const scope = strapi.service('plugin::multi-tenant.scope');
      const list = async () =>
        (await strapi.documents('api::note.note').findMany()).map(({ name }) => name).sort();
      const jobs = [list, () => scope.runAs({ user }, list), () => scope.runUnscoped(list)];
      return Promise.all(
        jobs.map((job) =>
          new Promise((resolve) => globalThis.queue.push(() => resolve(job()))).catch(
            ({ details }) => details.code
          )
        )
      );
    }, world.rival.id);

    expect(outcomes).toEqual(['SCOPE_REQUIRED', ['rival'], ['frontend', 'rival', 'seeded']]);
  });

  it('lets such code publish a shared entry that links to owned ones, with its event', async () => {
    const [note] = await world.rival.read('notes');
    const { documentId } = await world.rival.create(
      'boards',
      { notes: [note.documentId] },
      { status: 'draft' }
    );

    const { entry } = await job.run(async (strapi, documentId) => {
      const event = new Promise((resolve) => strapi.eventHub.once('entry.publish', resolve));
      await strapi.documents('api::board.board').publish({ documentId });
      return event;
    }, documentId);

    expect(names(entry.notes)).toEqual(['rival']);
  });

  it('lets Strapi’s own cron tasks run and those in platformJobs, and no other', async () => {
    const outcomes = await job.run(async (strapi) => {
      const job = { options: '0 0 1 1 *', task: () => strapi.documents('api::note.note').count() };
      strapi.cron.add({ publishRelease_1: job, 'sitemap-daily': job, digest: job });
      const invoke = (wanted) =>
        strapi.cron.jobs
          .find(({ name }) => name === wanted)
          .job.invoke()
          .catch(({ details }) => details.code);
      return [
        await invoke('publishRelease_1'),
        await invoke('sitemap-daily'),
        await invoke('digest'),
        await invoke('uploadWeekly').then((code) => code ?? 'ran'),
      ];
    });

    expect(outcomes).toEqual([3, 3, 'SCOPE_REQUIRED', 'ran']);
  });

  it('runs a cron task as the tenant whose request added it', async () => {
    await world.rival.run((strapi) => {
      const task = () => strapi.documents('api::note.note').findMany();
      strapi.cron.add({ reminder: { options: '0 0 1 1 *', task } });
    });

    const notes = await job.run((strapi) =>
      strapi.cron.jobs.find(({ name }) => name === 'reminder').job.invoke()
    );

    expect(names(notes)).toEqual(['rival']);
  });

  it('leaves the commands of Strapi and of the plugin working', async () => {
    const strapi = join(ROOT, 'node_modules/@strapi/strapi/bin/strapi.js');

    const exported = await runScript(app, strapi, ['export', '--no-encrypt', '--file', 'all']);
    const adopted = await command(app, 'adopt', NOTE, '--group', world.frontend.group.documentId);

    expect(exported.stdout).toMatch(/api::note\.note\D*(\d+m\D*)*3/);
    expect([exported.status, adopted.status]).toEqual([0, 0]);
    expect(names(await world.frontend.read('notes'))).toEqual(['frontend', 'seeded']);
  });
});
