import { IncomingMessage, ServerResponse } from 'node:http';
import { Socket } from 'node:net';
import { Readable } from 'node:stream';

import { createSlot } from '../../host/context';
import { internals } from '../../host/host';
import { ORIGIN, storedContext, storedValues } from '../../host/request-storage';

const mark = createSlot<true>();

/** Sends a request through Koa, without the app's middlewares, and uses it once it is over. */
export async function proveRequestContext(): Promise<string[]> {
  const { server, requestContext } = internals();
  const kept = new Set<string>();
  const note = (what: string): unknown => mark.get() && kept.add(what);
  const body = new Readable({ read: () => note('a stream') });

  async function answer(ctx: any): Promise<void> {
    if (storedValues()?.get(ORIGIN) === ctx) kept.add('a request');
    ctx.respond = false;
    await mark.run(true, () =>
      requestContext.run(ctx, async () => {
        if (requestContext.get() === ctx && storedContext() === ctx) note('a route');
        ctx.req.on('proof', () => note('a listener'));
        ctx.body = body;
      })
    );
  }

  const bare = Object.assign(Object.create(server.app), {
    middleware: [answer],
    // Or Koa would add its listener for errors to the real app.
    listenerCount: () => 1,
  });
  const request = Object.assign(new IncomingMessage(new Socket()), { method: 'GET', url: '/' });
  // Koa's own, since a wrapper of the app's would be bound to the real app.
  await Object.getPrototypeOf(server.app).callback.call(bare)(request, new ServerResponse(request));
  request.emit('proof');
  body.read();

  return ['a request', 'a route', 'a listener', 'a stream']
    .filter((what) => !kept.has(what))
    .map((what) => `${what} lost its caller`);
}
