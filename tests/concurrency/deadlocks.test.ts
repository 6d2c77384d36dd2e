import { useApp } from '../support/app';
import { names } from '../support/client';
import { editorsOf } from '../support/editors';
import { scoped } from '../support/schemas';
import { describeOnServers, gateOf, statuses, stopsWrites } from './gate';

/** After the gate, a comment's hook republishes its task, which waits for every sibling's write. */
function republishesParent({ strapi }) {
  strapi.db.lifecycles.subscribe({
    models: ['api::comment.comment'],
    beforeCreate({ params: { data } }) {
      if (data.name && !data.publishedAt) data.name += '!';
    },
    async afterCreate({ result }) {
      const request = strapi.requestContext.get();
      const documentId = request.get('X-Task');
      if (!documentId) return;
      const tasks = strapi.documents('api::task.task');
      const count = async () => {
        // The first call waits for others' changes, so that none is lost.
        const { name } = await tasks.update({ documentId, data: {} });
        await tasks.update({ documentId, data: { name: `${name}+` }, status: 'published' });
      };
      await (request.get('X-Catch') ? count().catch(() => undefined) : count());
      await strapi.db
        .query('api::tag.tag')
        .create({ data: { name: `${documentId} ${result.name}` } });
    },
  });
}

describeOnServers('writes whose hooks wait for each other', () => {
  const app = useApp({
    ...scoped,
    files: { 'src/index.js': { register: stopsWrites, bootstrap: republishesParent } },
  });
  const gate = gateOf(app);
  const draft = { status: 'draft' };

  afterEach(() => gate.open());

  async function world() {
    const { frontend } = await app.acme();
    const project = await frontend.create('projects', {});
    const task = await frontend
      .create('tasks', { name: 'n', project: project.documentId })
      .then(({ documentId }) => frontend.read(`tasks/${documentId}`, draft));
    const tags = async () =>
      names(await frontend.read('tags', { filters: { name: { $startsWith: task.documentId } } }));
    return { who: frontend.with({ 'X-Task': task.documentId }), task, tags };
  }

  const WAYS = {
    REST: (who, name, task) => who.post('comments', { name, task: task.documentId }, draft),
    'db.query': (who, name, task) =>
      who.attempt((strapi, data) => strapi.db.query('api::comment.comment').create({ data }), {
        name,
        task: task.id,
        publishedAt: null,
      }),
    'REST, where the hook catches errors': (who, name, task) =>
      WAYS.REST(who.with({ 'X-Catch': 'yes' }), name, task),
  };

  it.each(Object.keys(WAYS))('all succeed, and leave one result each, through %s', async (way) => {
    const { who, task, tags } = await world();
    const pending = [];
    for (const name of ['a', 'b', 'c'])
      pending.push(await gate.stop(who, (stopping) => WAYS[way](stopping, name, task), 'comment'));
    await gate.runs();

    const answers = await gate.open(...pending);

    expect(answers.flatMap(({ error }) => error ?? [])).toEqual([]);
    expect((await gate.runs()).length).toBeGreaterThan(0);
    expect(names(await who.read('comments', draft))).toEqual(['a!', 'b!', 'c!']);
    expect(await tags()).toEqual(['a!', 'b!', 'c!'].map((name) => `${task.documentId} ${name}`));
    expect(await who.read(`tasks/${task.documentId}`)).toMatchObject({ name: 'n+++' });
  });

  it('succeed within the Content Manager’s own transaction', async () => {
    const { frontend } = await editorsOf(app);
    const project = await frontend.add('project', {});
    const task = await frontend.add('task', { name: 'n', project: project.documentId });
    await frontend.act('task', task, 'publish');
    const data = { task: task.documentId };
    const comments = [await frontend.add('comment', data), await frontend.add('comment', data)];
    const who = frontend.with({ 'X-Task': task.documentId });
    const pending = [];
    for (const comment of comments)
      pending.push(
        await gate.stop(who, (one) => one.act('comment', comment, 'publish', data), 'comment')
      );

    expect(statuses(await gate.open(...pending))).toEqual([200, 200]);
    expect((await frontend.open('task', task)).data.name).toBe('n++');
  });

  it('leave nothing of the one that fails within a transaction of the app’s', async () => {
    const { who, task, tags } = await world();
    const inOwnTransaction = (name) => (stopping) =>
      stopping.attempt(
        (strapi, data) =>
          strapi.db.transaction(() => strapi.documents('api::comment.comment').create({ data })),
        { name, task: task.documentId }
      );
    const pending = [];
    for (const name of ['a', 'b'])
      pending.push(await gate.stop(who, inOwnTransaction(name), 'comment'));

    const answers = await gate.open(...pending);

    expect(answers.map(({ code }) => code).sort()).toEqual(['WRITE_CONFLICT', undefined]);
    expect([(await who.read('comments', draft)).length, (await tags()).length]).toEqual([1, 1]);
  });

  it('take turns and run once with serialWrites', async () => {
    await app.start({ config: { serialWrites: true } });
    const { who, task } = await world();

    const first = await gate.stop(who, (stopping) => WAYS.REST(stopping, 'a', task), 'comment');
    const second = await gate.blocked(() => WAYS.REST(who, 'b', task));

    expect(statuses(await gate.open(first, second))).toEqual([201, 201]);
    expect(await gate.runs()).toEqual(['a!']);
  });
});
