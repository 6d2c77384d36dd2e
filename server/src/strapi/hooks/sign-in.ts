import { patch } from './patch';
import { controller, type Place, service } from './places';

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
  const accounts = (name: string): Place => service(`plugin::users-permissions.${name}`);
  const surround = (place: Place, method: string): void =>
    patch(place, method, (original, ...args) => around(() => original(...args)));
  const identifying = (place: Place, method: string): void =>
    patch(place, method, async (original, ...args) => {
      const account: any = await around(() => original(...args));
      identified(account?.id);
      return account;
    });

  const auth = controller('plugin::users-permissions.auth');
  for (const [name, action] of Object.entries(auth.find()))
    if (typeof action === 'function') surround(auth, name);
  surround(accounts('user'), 'sendConfirmationEmail');
  identifying(accounts('providers'), 'connect');
  identifying(accounts('jwt'), 'verify');
}
