import { useApp } from '../support/app';
import { editorsOf } from '../support/editors';
import { scoped } from '../support/schemas';
import { describeOnServers, gateOf, statuses, stopsWrites } from './gate';

describeOnServers('writes within one organization leave connections for other tenants', () => {
  const app = useApp({
    ...scoped,
    config: { limits: { storage: 40 } },
    files: { 'src/index.js': { register: stopsWrites } },
  });
  const gate = gateOf(app);

  afterEach(() => gate.open());

  // More than the pool has.
  const BURST = 15;

  async function expectRoomDuring(who, send, rival) {
    const answers = Array.from({ length: BURST }, (_, n) =>
      send(who.with({ 'X-Stop': 'api::' }), n)
    );
    await gate.untilStopped(8);
    await rival.create('projects', { name: 'meanwhile' });
    const waitForConnections = (ms) =>
      app.run(
        (strapi, ms) => void (strapi.db.connection.client.config.acquireConnectionTimeout = ms),
        ms
      );
    await waitForConnections(100);
    const impatient = await send(who, BURST).finally(() => waitForConnections(null));
    expect([impatient.status, impatient.code]).toEqual([409, 'WRITE_CONFLICT']);

    await gate.open();
    await gate.untilStopped(BURST - 8);
    await gate.open();
    expect(statuses(await Promise.all(answers)).filter((status) => status >= 300)).toEqual([]);
  }

  it('in a burst through the content API', async () => {
    const { frontend, rival } = await app.acme();

    await expectRoomDuring(frontend, (who) => who.post('projects', {}), rival);

    expect(await frontend.read('projects')).toHaveLength(BURST);
  });

  it('in a burst from someone who is in two organizations and names none', async () => {
    const { frontend, rival } = await app.acme();
    const other = await app.group('Other', { organization: await app.organization() });
    await app.service('member', 'add', { userGroup: other.documentId, user: frontend.id });
    const data = { userGroup: other.documentId };

    await expectRoomDuring(frontend, (who) => who.post('projects', data), rival);

    expect(await frontend.read('projects')).toHaveLength(BURST);
  });

  it('in a burst of the app’s own transactions', async () => {
    const { frontend, rival } = await app.acme();
    const create = (strapi) =>
      strapi.db.transaction(() => strapi.documents('api::project.project').create({ data: {} }));

    await expectRoomDuring(frontend, (who) => who.attempt(create), rival);

    expect(await frontend.read('projects')).toHaveLength(BURST);
  });

  it('for reads, while the bursts of two tenants are stopped', async () => {
    const { frontend, rival } = await app.acme();
    const answers = [frontend, rival].flatMap((who) =>
      Array.from({ length: 6 }, () => who.with({ 'X-Stop': 'api::' }).post('projects', {}))
    );
    await gate.untilStopped(9);

    expect(await frontend.read('projects')).toEqual([]);

    await gate.open();
    await gate.untilStopped(3);
    await gate.open();
    expect(statuses(await Promise.all(answers))).toEqual(Array(12).fill(201));
  });

  it('in a burst of publishing from the Content Manager', async () => {
    const [{ frontend }, { rival }] = [await editorsOf(app), await app.acme()];
    const pages = [];
    for (let n = 0; n <= BURST; n += 1) pages.push(await frontend.add('page', { slug: `p${n}` }));

    await expectRoomDuring(frontend, (who, n) => who.act('page', pages[n], 'publish'), rival);

    expect(await frontend.list('page', { status: 'published', pageSize: 50 })).toHaveLength(BURST);
  });
});
