import { app, ok, PAGE, rowsOf, twoSites, until } from './site.setup';

const ACTION = 'plugin::publisher.action';
const HOUR = 3_600_000;

const actionOn = ({ documentId }, mode, delay) => ({
  ...{ entitySlug: PAGE, entityId: documentId, mode },
  executeAt: new Date(Date.now() + delay).toISOString(),
});

const schedule = ({ editor }, ...action) =>
  editor.post('/publisher/actions', { data: actionOn(...action) });

const isLive = async ({ documentId }) =>
  (await rowsOf(PAGE, { documentId, publishedAt: { $notNull: true } })).length > 0;

const jobs = () => app.run((strapi) => strapi.cron.jobs.map(({ name }) => name));

/** Strapi's scheduler, croner, now and then drops a one-off job whose timer fires a moment early. */
const untilRun = (condition) =>
  until(async () => {
    await app.run(async (strapi) => {
      for (const { job, options } of strapi.cron.jobs)
        if (options instanceof Date && options < Date.now() - 2000 && !job.currentRun())
          await job.invoke();
    });
    return condition();
  });

describe('publisher', () => {
  let acme, globex;

  beforeAll(async () => {
    ({ acme, globex } = await twoSites());
  });

  it('publishes a tenant’s page on time, and takes no action on another’s', async () => {
    const page = await acme.draft('Launch');
    expect((await schedule(globex, page, 'unpublish', HOUR)).status).toBe(403);

    await ok(schedule(acme, page, 'publish', 3000));
    await untilRun(() => isLive(page));
  });

  it('lets only its own tenant see and cancel an action', async () => {
    const { data } = await ok(schedule(acme, await acme.published('Sale'), 'unpublish', HOUR));
    const [path, job] = [
      `/publisher/actions/${data.documentId}`,
      `publisherAction_${data.documentId}`,
    ];
    expect(await globex.editor.read('/publisher/actions')).toEqual([]);
    expect(await acme.editor.read('/publisher/actions')).toContainEqual(data);

    expect((await globex.editor.delete(path)).status).toBe(403);
    expect(await jobs()).toContain(job);
    await ok(acme.editor.delete(path));
    expect(await jobs()).not.toContain(job);
  });

  it('runs each action as its own group after a restart, overdue or not', async () => {
    const kept = [await acme.published('Kept'), await acme.published('Kept too')];
    const ended = [await globex.published('Ended'), await globex.published('Ended too')];
    // Stored past the routes, as an action is whose page has since moved to another tenant.
    const store = (page, delay) =>
      globex.owner.run(
        (strapi, type, data) => strapi.documents(type).create({ data }),
        ACTION,
        actionOn(page, 'unpublish', delay)
      );
    for (const pages of [kept, ended]) {
      await store(pages[0], -HOUR);
      await store(pages[1], 15_000);
    }

    await app.start();
    await untilRun(async () => (await rowsOf(ACTION)).length === 0);
    expect(await Promise.all([...kept, ...ended].map(isLive))).toEqual([true, true, false, false]);
  });
});
