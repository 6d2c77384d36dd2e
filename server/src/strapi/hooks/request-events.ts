import type { EventEmitter } from 'node:events';
import { Stream } from 'node:stream';

import { captureContext } from '../host/context';
import { internals } from '../host/host';
import { currentWork, outsideWork } from '../database/work';
import { patch } from './patch';
import { part } from './places';
import { ORIGIN, runWithValues } from '../host/request-storage';
import { unsupported } from '../host/wrap';

// Node fires a request's events in the context of its socket, and Koa reads a stream body after
// Strapi's context has ended. Either would be code without a caller.

export type Listener = (...args: any[]) => unknown;

/** Has `fn` run in the current scope, whoever calls it. */
export function carrying(fn: Listener): Listener {
  const restore = outsideWork(captureContext);
  return function carried(this: unknown, ...args) {
    // Strapi's transaction stays that of whoever calls, who may be waiting for this inside it.
    const work = currentWork.get();
    const call = (): unknown => fn.apply(this, args);
    return restore(work ? () => currentWork.run(work, call) : call);
  };
}

const carriers = new WeakSet<EventEmitter>();

/** Each listener runs in the scope that added it, because many requests may use one socket. */
function carryIntoListeners(emitter: EventEmitter | undefined): void {
  if (!emitter || carriers.has(emitter)) return;
  carriers.add(emitter);
  const { on, prependListener } = emitter;
  const adding =
    (add: typeof on, once: boolean) =>
    (event: string | symbol, listener: Listener): EventEmitter => {
      if (typeof listener !== 'function') return add.call(emitter, event, listener);
      const carried = carrying(listener);
      let fired = false;
      const single: Listener = (...args) => {
        if (fired) return;
        fired = true;
        emitter.removeListener(event, single);
        carried.apply(emitter, args);
      };
      // `removeListener` finds a wrapper by this property.
      return add.call(emitter, event, Object.assign(once ? single : carried, { listener }));
    };
  emitter.on = emitter.addListener = adding(on, false);
  emitter.once = adding(on, true);
  emitter.prependListener = adding(prependListener, false);
  emitter.prependOnceListener = adding(prependListener, true);
}

function carryIntoStream(stream: any): void {
  for (const method of ['_read', '_write', '_writev', '_final', '_destroy'])
    if (typeof stream[method] === 'function') stream[method] = carrying(stream[method]);
}

/** A stream is read in the scope that made it the body, which may be a `runAs` block. */
function carryIntoBodies(response: object): void {
  const { get, set } =
    Object.getOwnPropertyDescriptor(Object.getPrototypeOf(response), 'body') ?? {};
  if (!set) throw unsupported('"response.body" to hook into');
  Object.defineProperty(response, 'body', {
    configurable: true,
    get,
    set(body: unknown) {
      // Koa's own test, which also takes the streams of the package readable-stream.
      if (body instanceof Stream && body !== this.body) carryIntoStream(body);
      set.call(this, body);
    },
  });
}

export function hookRequestEvents(): void {
  carryIntoBodies(internals().server.app.response);
  patch(part('server', 'app'), 'handleRequest', (original, ctx, middlewares) => {
    for (const emitter of [ctx.req, ctx.res, ctx.req.socket]) carryIntoListeners(emitter);
    return runWithValues(new Map([[ORIGIN, ctx]]), () => original(ctx, middlewares));
  });
}
