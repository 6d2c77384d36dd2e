import { internals } from '../app/host';
import { wrap } from './wrap';

interface SignInHooks {
  /** Surrounds a step that has to find or write an account before the caller is known. */
  around<R>(step: () => R): Promise<R>;
  /** Users & Permissions has accepted the credentials of the account with this id. */
  identified(user: unknown): void;
}

/**
 * Hooks every action of the Users & Permissions auth controller, which its GraphQL mutations call
 * too, and the steps of its services that an app's own sign-in route is made of.
 */
export function hookSignIn({ around, identified }: SignInHooks): void {
  const plugin = internals().plugin('users-permissions');
  const surround = (target: unknown, method: string): void =>
    wrap(target, method, (original, ...args) => around(() => original(...args)));
  const identifying = (target: unknown, method: string): void =>
    wrap(target, method, async (original, ...args) => {
      const account: any = await around(() => original(...args));
      identified(account?.id);
      return account;
    });

  const controller = plugin.controller('auth');
  for (const action of Object.keys(controller))
    if (typeof controller[action] === 'function') surround(controller, action);
  surround(plugin.service('user'), 'sendConfirmationEmail');
  identifying(plugin.service('providers'), 'connect');
  identifying(plugin.service('jwt'), 'verify');
}
