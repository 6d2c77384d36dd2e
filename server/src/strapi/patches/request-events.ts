import type { EventEmitter } from 'node:events';
import { Stream } from 'node:stream';

import type { RequestContext } from '../app/request';
import { carrying, type Listener } from '../host/context';
import { internals } from '../host/host';
import { ORIGIN, runWithValues } from '../host/request-storage';

// Node fires a request's events outside the request's context, and Koa reads a stream body after
// that context has ended. Listeners and streams would run without a caller, or as the socket's next
// caller.

const boundEmitters = new WeakSet<EventEmitter>();

/** Makes each listener run in the scope that adds it, which may be a `runAs` block. */
function bindListeners(emitter: EventEmitter | undefined): void {
  if (!emitter || boundEmitters.has(emitter)) return;
  boundEmitters.add(emitter);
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

function bindStream(stream: any): void {
  for (const method of ['_read', '_write', '_writev', '_final', '_destroy'])
    if (typeof stream[method] === 'function') stream[method] = carrying(stream[method]);
}

/**
 * Overrides Koa's `body` on one response, so that a stream is read in the scope that assigned it.
 */
const BOUND_BODY: PropertyDescriptor & ThisType<{ body: unknown }> = {
  configurable: true,
  get() {
    return Reflect.get(Object.getPrototypeOf(this), 'body', this);
  },
  set(body: unknown) {
    // This is Koa's own test, which also accepts the streams of the package readable-stream.
    if (body instanceof Stream && body !== this.body) bindStream(body);
    Reflect.set(Object.getPrototypeOf(this), 'body', body, this);
  },
};

function bindRequest(ctx: RequestContext, next: () => Promise<unknown>): Promise<unknown> {
  // A route can take the socket over, as for a WebSocket, and a proxy sends many tenants through
  // one.
  for (const emitter of [ctx.req, ctx.res, ctx.req.socket]) bindListeners(emitter);
  Object.defineProperty(ctx.response, 'body', BOUND_BODY);
  // A request inherits no scope from the code that handed it to Koa.
  return runWithValues(new Map([[ORIGIN, ctx]]), next);
}

/**
 * Adds the middleware in front of all others, including those of plugins that registered earlier.
 */
export function bindRequests(): void {
  internals().server.app.middleware.unshift(bindRequest);
}
