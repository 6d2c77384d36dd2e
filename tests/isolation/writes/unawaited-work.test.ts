import { names } from '../../support/client';
import { app, logs } from '../host-app.setup';

/** Creates a note whose hook starts three writes, and awaits none. Gives what became of each. */
async function createWithHook(strapi, { api, hook, delay, userGroup }) {
  const create = (name, data) =>
    api === 'documents'
      ? strapi.documents(`api::${name}.${name}`).create({ data })
      : strapi.db.query(`api::${name}.${name}`).create({ data });
  const work = async () => {
    if (delay !== null) await new Promise((resolve) => setTimeout(resolve, delay));
    await create('log', { name: 'first' });
    await create('note', { name: 'second' });
    await create('log', { name: 'third' });
    return 'done';
  };
  let outcome;
  globalThis.hooks = {
    [`note.${hook}`]() {
      globalThis.hooks = undefined;
      outcome = work().catch(({ message }) => message);
    },
  };
  const created = await create('note', { name: 'outer', userGroup }).then(
    () => 'created',
    (error) => error.details?.code ?? error.name
  );
  return [created, await outcome];
}

describe.each(['documents', 'db.query'])('work that a hook of %s does not await', (api) => {
  it.each([null, 0, 1, 3, 100])('is stored, if it starts after %p ms', async (delay) => {
    const { frontend } = await app.acme();

    const outcome = await frontend.run(createWithHook, { api, hook: 'afterCreate', delay });

    expect(outcome).toEqual(['created', 'done']);
    expect(await logs()).toEqual(['first', 'third']);
    expect(names(await frontend.read('notes'))).toEqual(['outer', 'second']);
  });

  it.each([null, 0, 1, 3, 100])(
    'ends well after %p ms, though the write is refused',
    async (delay) => {
      const { head, frontend, backend } = await app.acme();
      const viewer = { userGroup: backend.group.documentId, user: frontend.id, role: 'viewer' };
      await app.service('member', 'add', viewer);

      const outcome = await frontend.run(createWithHook, {
        api,
        hook: 'beforeCreate',
        delay,
        userGroup: backend.group.id,
      });

      expect(outcome).toEqual(['ROLE_TOO_LOW', 'done']);
      // What it wrote before the refusal is undone along with the write.
      if (delay === 100) expect(await logs()).toEqual(['first', 'third']);
      expect(names(await head.read('notes'))).not.toContain('outer');
    }
  );
});

it('does not cut a scoped write in half when the app’s transaction ends', async () => {
  const { frontend } = await app.acme();

  const outcome = await frontend.run(async (strapi) => {
    let creating;
    await strapi.db.transaction(
      () =>
        new Promise((resolve) => {
          globalThis.hooks = { 'note.beforeCreate': resolve };
          creating = strapi.documents('api::note.note').create({ data: { name: 'late' } });
        })
    );
    return (await creating).name;
  });

  expect([outcome, names(await frontend.read('notes'))]).toEqual(['late', ['late']]);
});

it('lets a listener of member.add write, whichever way the member came', async () => {
  const { frontend } = await app.acme();
  const newcomer = await app.user();

  const outcome = await app.run(
    async (strapi, documentId, user) => {
      let stop;
      const written = new Promise((resolve) => {
        stop = strapi.eventHub.on('multi-tenant.member.add', async () => {
          const data = { name: 'welcome', userGroup: documentId };
          resolve(strapi.documents('api::note.note').create({ data }));
        });
      });
      await strapi
        .documents('plugin::multi-tenant.user-group')
        .update({ documentId, data: { users: { connect: [user] } } });
      return (await written.finally(stop)).name;
    },
    frontend.group.documentId,
    newcomer.id
  );

  expect([outcome, names(await newcomer.read('notes'))]).toEqual(['welcome', ['welcome']]);
});
