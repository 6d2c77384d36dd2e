import { notePassedScopes } from '../app/credentials';
import type { RequestContext } from '../app/request';
import { extensionPoint } from '../host/extension-point';
import { internals } from '../host/host';
import { patch } from './patch';
import { AUTH } from './places';

interface AuthenticationHandlers {
  /** Strapi is about to look up the account behind the request's credentials. */
  started(request: RequestContext): void;
  /** It has finished, with or without success. May be called more than once. */
  finished(request: RequestContext): void;
}

/**
 * Checks that run once the caller is known, before the route's policies and handler. They may
 * throw.
 */
export const callerChecks = extensionPoint<(request: RequestContext) => Promise<void>>();

export function patchAuthentication({ started, finished }: AuthenticationHandlers): void {
  patch(AUTH, 'authenticate', async (original, request, next) => {
    async function proceed(): Promise<unknown> {
      for (const check of callerChecks.all()) await check(request);
      return next();
    }
    // A route without auth has no account to look up. Every GET first passes one, for static files.
    if (request.state.route?.config?.auth === false) return original(request, proceed);
    started(request);
    try {
      return await original(request, () => {
        finished(request);
        return proceed();
      });
    } finally {
      finished(request);
    }
  });
  if (internals().plugin('graphql')) patchGraphqlPermissions();
}

/**
 * A REST route declares the permissions that it needs, while each GraphQL resolver asks for its
 * own.
 */
function patchGraphqlPermissions(): void {
  patch(AUTH, 'verify', async (original, auth, config) => {
    const result = await original(auth, config);
    if (config?.scope) notePassedScopes(auth, config.scope);
    return result;
  });
}
