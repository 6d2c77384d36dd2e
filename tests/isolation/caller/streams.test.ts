import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { text as textOf } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';

import { source } from '../../support/app-files';
import { app } from '../host-app.setup';

let world;
beforeAll(async () => {
  world = await app.acme();
  for (const name of ['frontend', 'backend', 'rival']) await world[name].create('notes', { name });
  await app.run((strapi) => {
    globalThis.listNotes = async () =>
      (await strapi.documents('api::note.note').findMany({ sort: 'name' }))
        .map(({ name }) => name)
        .join();
  });
});

/** Has `controller(ctx, …args)` answer a request, whose body ends only after the controller began. */
async function call(who, controller, { args = [], agent } = {}) {
  await app.run(
    (_, code, args) => {
      globalThis.hooks = { controller: (ctx) => eval(code)(ctx, ...args) };
    },
    source(controller),
    args
  );
  const headers = { ...who.headers, 'Content-Type': 'application/octet-stream' };
  const sent = request(`${app.url}/api/controller`, { method: 'POST', headers, agent });
  const answered = once(sent, 'response');
  sent.write('first');
  await sleep(100);
  sent.end('last');
  return (await textOf((await answered)[0])).replaceAll(' ', '');
}

const callers = [
  ['frontend', 'frontend'],
  ['rival', 'rival'],
  ['visitor', ''],
];
const named = (name) => world[name] ?? app.visitor;

describe.each(callers)('for %s', (name, expected) => {
  it('a generator that is the body reads in scope, also after the client has held it up', async () => {
    const answer = await call(named(name), (ctx) => {
      async function* rows() {
        for (let page = 0; page < 3; page += 1)
          yield `${await globalThis.listNotes()};${' '.repeat(2_000_000)}`;
      }
      const { Readable } = process.mainModule.require('node:stream');
      ctx.body = Readable.from(rows());
    });

    expect(answer).toBe(`${expected};`.repeat(3));
  });

  it('the events of the request, the response and the socket do', async () => {
    const agent = new Agent({ keepAlive: true });
    await call(
      named(name),
      async (ctx) => {
        const at = (emitter, event) =>
          new Promise((resolve) => emitter.once(event, () => resolve(globalThis.listNotes())));
        const ended = at(ctx.req.resume(), 'end');
        globalThis.lists = Promise.all([
          ended,
          at(ctx.res, 'finish'),
          at(ctx.res, 'close'),
          at(ctx.socket, 'close'),
        ]);
        await ended;
        ctx.body = 'done';
      },
      { agent }
    );
    // Another tenant has the socket when it closes.
    await call(world.backend, (ctx) => void (ctx.body = 'done'), { agent });
    agent.destroy();

    expect(await app.run(() => globalThis.lists)).toEqual(Array(4).fill(expected));
  });
});

it('keeps a socket’s listener in the scope that added it, while another tenant uses the socket', async () => {
  const agent = new Agent({ keepAlive: true });
  await call(
    world.rival,
    (ctx) => {
      const accounts = globalThis.strapi.db.query('plugin::users-permissions.user');
      const seen = async () => [await globalThis.listNotes().catch(String), await accounts.count()];
      globalThis.lists = Promise.all(
        ['finish', 'close'].map(
          (event) => new Promise((resolve) => ctx.socket.once(event, () => resolve(seen())))
        )
      );
      ctx.body = 'done';
    },
    { agent }
  );
  await call(
    world.backend,
    (ctx) => {
      ctx.res.once('finish', () => ctx.socket.end());
      ctx.body = 'done';
    },
    { agent }
  );

  expect(await app.run(() => globalThis.lists)).toEqual(Array(2).fill(['rival', 1]));
  agent.destroy();
});

it('keeps a listener and a body in the runAs block that set them', async () => {
  const answer = await call(
    world.head,
    (ctx, userGroup) =>
      globalThis.strapi.service('plugin::multi-tenant.scope').runAs({ userGroup }, async () => {
        const atEnd = await new Promise((resolve) =>
          ctx.req.resume().on('end', () => resolve(globalThis.listNotes()))
        );
        async function* rows() {
          yield `${atEnd};${await globalThis.listNotes()}`;
        }
        ctx.body = process.mainModule.require('node:stream').Readable.from(rows());
      }),
    { args: [world.backend.group.documentId] }
  );

  expect(answer).toBe('backend;backend');
});

// Packages such as through2 and archiver build on readable-stream, whose classes are not Node's.
it.each(['node:stream', 'readable-stream'])(
  'keeps a live feed of %s in its reader’s scope, whoever causes the event',
  async (streams) => {
    await app.run(() => delete globalThis.feed);
    const controller = (ctx, streams) => {
      const { eventHub } = globalThis.strapi;
      const feed = new (process.mainModule.require(streams).Transform)({
        transform: (chunk, _, done) =>
          globalThis.listNotes().then((list) => done(null, `${chunk};${list}`)),
      });
      const listener = async () => {
        eventHub.off('ping', listener);
        globalThis.heard = await globalThis.listNotes();
      };
      eventHub.on('ping', listener);
      ctx.body = globalThis.feed = feed;
    };
    const answer = call(world.frontend, controller, { args: [streams] });
    while (!(await app.run(() => 'feed' in globalThis))) await sleep(20);

    const again = await world.rival.run(async ({ eventHub }) => {
      await eventHub.emit('ping');
      globalThis.feed.end(globalThis.heard);
      globalThis.heard = 'removed';
      await eventHub.emit('ping');
      return globalThis.heard;
    });

    expect([await answer, again]).toEqual(['frontend;frontend', 'removed']);
  }
);

it('lets the app remove its listeners, and fires a single one once', async () => {
  const answer = await call(world.frontend, (ctx) => {
    const calls = [];
    const removed = () => calls.push('removed');
    ctx.res.on('ping', removed).once('ping', removed).off('ping', removed).off('ping', removed);
    ctx.res
      .on('ping', () => calls.push('on'))
      .prependOnceListener('ping', () => calls.push('once'));
    ctx.res.emit('ping');
    ctx.res.emit('ping');
    ctx.body = calls.join();
  });

  expect(answer).toBe('once,on,on');
});

describe('a request context that code made up', () => {
  const listIn = (strapi, context) => strapi.requestContext.run(context, globalThis.listNotes);
  const scheduler = { state: { auditSource: 'scheduler' }, request: { url: '' } };

  it.each([scheduler, { state: {} }, {}])(
    '%j is no request, and does not end one',
    async (context) => {
      expect(await app.run(listIn, context)).toBe('backend,frontend,rival');
      expect(await world.rival.run(listIn, context)).toBe('rival');
    }
  );

  it('is the caller’s whose state it was given', async () => {
    await world.rival.run((strapi) => void (globalThis.state = strapi.requestContext.get().state));

    const list = await app.runWithoutCaller((strapi) =>
      strapi.requestContext.run({ state: globalThis.state }, globalThis.listNotes)
    );

    expect(list).toBe('rival');
  });

  it('stays that caller’s while it reads a knex stream', async () => {
    await world.rival.run((strapi) => void (globalThis.state = strapi.requestContext.get().state));

    const list = await app.runWithoutCaller((strapi) =>
      strapi.requestContext.run({ state: globalThis.state }, async () => {
        let listing;
        for await (const row of strapi.db.connection.raw('select 1').stream())
          listing = row && globalThis.listNotes();
        return listing;
      })
    );

    expect(list).toBe('rival');
  });
});
