import type { Caller } from '../domain/scope';
import { host, internals, wrap } from './host';
import { currentRequest, type RequestContext } from './request';
import { type DeclaredRoute, describeRoute } from './routes';

/**
 * On the chosen routes of the content API, calls `expect` as soon as there is a sign of who is
 * calling, and lets it run beside the rest of the authentication. That may still turn them away.
 */
export function hookExpectedCaller(
  chosen: (route: DeclaredRoute) => boolean,
  expect: (request: RequestContext, caller: Caller) => Promise<void>
): void {
  const decided = new Map<string, boolean>();
  function isChosen(route: any): boolean {
    if (route?.info?.type !== 'content-api' || route.config?.auth === false) return false;
    const key = [route.info.apiName, route.info.pluginName, route.method, route.path].join(' ');
    const decision = decided.get(key) ?? chosen(describeRoute(route));
    decided.set(key, decision);
    return decision;
  }

  /** The requests being authenticated, each with its call of `expect` once that is made. */
  const open = new WeakMap<RequestContext, { work?: Promise<void> }>();
  function start(request: RequestContext | undefined, caller: Caller): void {
    const entry = request && open.get(request);
    // If it fails, the same load fails again later, where the request can answer for it.
    if (entry) entry.work ??= expect(request, caller).catch(() => undefined);
  }

  wrap(host().auth, 'authenticate', (original, request, next) => {
    if (!isChosen(request.state.route)) return original(request, next);
    const entry: { work?: Promise<void> } = {};
    open.set(request, entry);
    if (request.get('Authorization') === '') start(request, { kind: 'visitor' });
    return original(request, async () => {
      open.delete(request);
      // Not left pending, where a transaction could wait for it while holding the only connection.
      await entry.work;
      return next();
    });
  });

  const users = internals().plugin('users-permissions').service('user');
  wrap(users, 'fetchAuthenticatedUser', (original, id, ...rest) => {
    start(currentRequest(), { kind: 'user', id: Number(id) });
    return original(id, ...rest);
  });
}
