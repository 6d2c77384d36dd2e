import { currentRequest } from '../app/request';
import { isWebhookListener } from '../app/webhooks';
import { carrying, type Listener } from '../host/context';
import { patch } from './patch';
import { LIFECYCLES, part } from './places';

/**
 * Returns the arguments for a listener, or undefined to skip it. It runs in the emitter's scope.
 */
type EventFilter = (event: string, args: unknown[]) => Promise<unknown[] | undefined>;

/**
 * A listener that is added during a request, as for a live feed, runs in that request's scope and
 * gets only the events that pass its filter.
 */
function patchListeners(
  add: string,
  remove: string,
  newFilter: () => EventFilter | undefined
): void {
  const added = new WeakMap<Listener, Array<{ event: unknown; wrapped: Listener }>>();

  patch(part('eventHub'), add, (original, ...args) => {
    // All webhooks share one listener, so it does not belong to the request that saved the first.
    if (!currentRequest() || isWebhookListener(args.at(-1))) return original(...args);
    const listener: Listener = args.pop();
    const [carried, filter] = [carrying(listener), newFilter()];
    const filtered: Listener = async (...given) => {
      // A subscriber gets the event's name first, and a listener does not.
      const name = args.length > 0 ? [] : given.splice(0, 1);
      const heard = await filter?.(args[0] ?? name[0], given);
      return heard && carried(...name, ...heard);
    };
    const entry = { event: args[0], wrapped: filter ? filtered : carried };
    added.set(listener, [...(added.get(listener) ?? []), entry]);
    const stop = original(...args, entry.wrapped);
    return () => {
      added.set(listener, added.get(listener)?.filter((other) => other !== entry) ?? []);
      stop();
    };
  });
  patch(part('eventHub'), remove, (original, ...args) => {
    const listener: Listener = args.pop();
    const entries = added.get(listener) ?? [];
    const index = entries.findIndex(({ event }) => event === args[0]);
    return original(...args, index < 0 ? listener : entries.splice(index, 1)[0].wrapped);
  });
}

/** `newFilter` is called in the scope that adds a listener. */
export function patchEventHub(newFilter: () => EventFilter | undefined): void {
  patchListeners('on', 'off', newFilter);
  patchListeners('subscribe', 'unsubscribe', newFilter);
}

export interface LifecycleEvent {
  action: string;
  uid: string;
  result: unknown;
}

/**
 * Filters the lifecycle subscribers that are added during a request. If the filter returns false,
 * the subscriber is not called.
 */
export function patchLifecycleSubscribers(
  newFilter: () => ((event: LifecycleEvent) => Promise<boolean>) | undefined
): void {
  patch(LIFECYCLES, 'subscribe', (original, subscriber) => {
    const filter = currentRequest() && subscriber ? newFilter() : undefined;
    if (!filter) return original(subscriber);
    return original(async (event: any) => {
      const { action, model, result } = event;
      const handle = typeof subscriber === 'function' ? subscriber : subscriber[action];
      if (!handle || subscriber.models?.includes(model.uid) === false) return;
      if (await filter({ action, uid: model.uid, result })) await handle.call(subscriber, event);
    });
  });
}
