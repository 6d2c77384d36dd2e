import type { RequestContext } from '../app/request';
import { patch } from './patch';
import { AUTH } from './places';

interface AuthenticationHooks {
  /** Strapi is about to look up the account behind the request's credentials. */
  started(request: RequestContext): void;
  /** It has finished, with or without success. May be called more than once. */
  finished(request: RequestContext): void;
}

const passedScopes = new WeakMap<object, unknown[]>();

/** The permissions that Strapi has asked of this request so far, and found. */
export const scopesPassedBy = ({ state }: RequestContext): unknown[] =>
  passedScopes.get(state.auth) ?? [];

function noteScopes(): void {
  patch(AUTH, 'verify', async (original, auth, config) => {
    const result = await original(auth, config);
    if (config?.scope)
      passedScopes.set(auth, [...new Set([passedScopes.get(auth) ?? [], config.scope].flat())]);
    return result;
  });
}

export function hookAuthentication({ started, finished }: AuthenticationHooks): void {
  async function between(request: RequestContext, run: () => Promise<unknown>): Promise<unknown> {
    started(request);
    try {
      return await run();
    } finally {
      finished(request);
    }
  }
  patch(AUTH, 'authenticate', (original, request, next) => {
    // Every GET passes such a route first, the one for static files.
    if (request.state.route?.config?.auth === false) return original(request, next);
    return between(request, () =>
      original(request, () => {
        finished(request);
        return next();
      })
    );
  });
  noteScopes();
}

/** Runs `check` once the caller is known, before anything else of the route. It may throw. */
export function afterAuthentication(check: (request: RequestContext) => Promise<void>): void {
  patch(AUTH, 'authenticate', (original, request, next) =>
    original(request, () => check(request).then(next))
  );
}
