import { internals, perApp } from './host';
import { unsupported } from './wrap';

// Before Node 24, each AsyncLocalStorage adds work to every promise in the process: about 3% of a
// request. So the plugin has none, and keeps its values beside the request in Strapi's.

type Values = ReadonlyMap<object | symbol, unknown>;

// These use `Symbol.for`, because Strapi's storage outlives an app, and the next app may load a new
// copy of the plugin.
const VALUES = Symbol.for('strapi-plugin-tenancy.values');
const STORAGE = Symbol.for('strapi-plugin-tenancy.storage');

/** The HTTP request that started the work. It stays set when code runs in a context of its own. */
export const ORIGIN = Symbol.for('strapi-plugin-tenancy.origin');

/**
 * The latest context that is not an HTTP request. It is stored with the other values, so that
 * listeners get it too.
 */
export const STAND_IN = Symbol.for('strapi-plugin-tenancy.stand-in');

/** Stores either Strapi's context, or an object with that context and the plugin's values. */
interface Storage {
  get(): any;
  run(stored: unknown, fn: () => unknown): Promise<unknown>;
}

const contextIn = (stored: any): unknown => (stored?.[VALUES] ? stored.context : stored);

const framed = (context: unknown, values: Values | undefined): unknown =>
  values ? { context, [VALUES]: values } : context;

const isKoa = (context: any): boolean =>
  typeof context?.get === 'function' && typeof context.vary === 'function' && !!context.state;

/**
 * Patches `strapi.requestContext` to store the plugin's values too. Other code sees no difference.
 */
function share(shared: any): Storage {
  const inner: Storage = { get: shared.get.bind(shared), run: shared.run.bind(shared) };
  shared.get = () => contextIn(inner.get());
  shared.run = (context: unknown, fn: () => unknown) => {
    const values: Values | undefined = inner.get()?.[VALUES];
    const key = isKoa(context) ? ORIGIN : STAND_IN;
    const isNew = values?.get(key) !== context;
    return inner.run(framed(context, isNew ? new Map(values).set(key, context) : values), fn);
  };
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

/** What `strapi.requestContext` gives, which need not be an HTTP request. */
export const storedContext = (): unknown => contextIn(storage().get());

export const storedValues = (): Values | undefined => storage().get()?.[VALUES];

/**
 * Passes the result out through a variable. Strapi's `run` is async, so returning a knex query
 * through it would execute the query.
 */
export function runWithValues<R>(values: Values | undefined, fn: () => R): R {
  let outcome: { result: R } | { error: unknown } | undefined;
  void storage().run(framed(storedContext(), values), () => {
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
