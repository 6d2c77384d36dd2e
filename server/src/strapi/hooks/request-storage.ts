import { internals, perApp } from '../app/host';
import { unsupported } from './wrap';

// Before Node 24, each AsyncLocalStorage adds work to every promise in the process: about 3% of a
// request. So the plugin has none, and keeps its values beside the request in Strapi's.

type Values = ReadonlyMap<object, unknown>;

// Registered, because Strapi's storage outlives an app, and the next may load the plugin afresh.
const VALUES = Symbol.for('strapi-plugin-tenancy.values');
const STORAGE = Symbol.for('strapi-plugin-tenancy.storage');

/** Holds the request itself, or a frame with the request and the values. */
interface Storage {
  get(): any;
  run(stored: unknown, fn: () => unknown): Promise<unknown>;
}

const requestIn = (stored: any): unknown => (stored?.[VALUES] ? stored.request : stored);

const framed = (request: unknown, values: Values | undefined): unknown =>
  values ? { request, [VALUES]: values } : request;

/** Leaves `strapi.requestContext` working as before for everyone else. */
function share(context: any): Storage {
  const inner: Storage = { get: context.get.bind(context), run: context.run.bind(context) };
  context.get = () => requestIn(inner.get());
  context.run = (request: unknown, fn: () => unknown) =>
    inner.run(framed(request, inner.get()?.[VALUES]), fn);
  return inner;
}

const storage = perApp((): Storage => {
  const { requestContext } = internals();
  return (requestContext[STORAGE] ??= share(requestContext));
});

/** Call before other code can keep a reference to the methods of `strapi.requestContext`. */
export function shareRequestStorage(): void {
  storage();
}

export const storedRequest = (): unknown => requestIn(storage().get());

export const storedValues = (): Values | undefined => storage().get()?.[VALUES];

/** Strapi's `run` is async, which would execute a lazy query, so the outcome goes around it. */
export function runWithValues<R>(values: Values | undefined, fn: () => R): R {
  let outcome: { result: R } | { error: unknown } | undefined;
  void storage().run(framed(storedRequest(), values), () => {
    try {
      outcome = { result: fn() };
    } catch (error) {
      outcome = { error };
    }
  });
  if (!outcome) throw unsupported('"requestContext.run" that calls back at once');
  if ('error' in outcome) throw outcome.error;
  return outcome.result;
}
