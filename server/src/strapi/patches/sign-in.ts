import { patch } from './patch';
import { controller, type Place, service } from './places';

interface SignInHooks {
  /** Surrounds a step that has to find or write an account before the caller is known. */
  around<R>(step: () => R): Promise<R>;
  /** Users & Permissions has accepted the credentials of the account with this id. */
  identified(user: unknown): void;
  /** An action of its auth controller has registered or signed in this account. */
  answered(user: unknown): void;
  /** Code has made a token for this account, which shows nothing about who asked for it. */
  issued(user: unknown): void;
}

/** These actions of the auth controller neither read nor write an account. */
const ACTIONS_WITHOUT_ACCOUNTS = ['connect', 'getSessions', 'logout', 'revokeSession'];

/**
 * Hooks the actions of the Users & Permissions auth controller, which its GraphQL mutations call
 * too, and the steps of its services that an app's own sign-in route is made of.
 */
export function hookSignIn({ around, identified, answered, issued }: SignInHooks): void {
  const accounts = (name: string): Place => service(`plugin::users-permissions.${name}`);
  const identifying = (place: Place, method: string): void =>
    patch(place, method, async (original, ...args) => {
      const account: any = await around(() => original(...args));
      identified(account?.id);
      return account;
    });

  const auth = controller('plugin::users-permissions.auth');
  for (const name of Object.keys(auth.find())) {
    if (typeof auth.find()[name] !== 'function' || ACTIONS_WITHOUT_ACCOUNTS.includes(name))
      continue;
    patch(auth, name, async (original, ctx, ...rest) => {
      const result = await around(() => original(ctx, ...rest));
      const { user, jwt } = ctx?.body ?? {};
      answered(user?.id);
      // The answer of `refresh` has only the token. An app's own may be one that `verify` refuses.
      if (jwt && !user)
        await accounts('jwt')
          .find()
          .verify(jwt)
          .catch(() => undefined);
      return result;
    });
  }
  patch(accounts('user'), 'sendConfirmationEmail', (original, ...args) =>
    around(() => original(...args))
  );
  patch(accounts('jwt'), 'issue', (original, payload, ...rest) => {
    const token = original(payload, ...rest);
    issued(payload?.id);
    return token;
  });
  identifying(accounts('providers'), 'connect');
  identifying(accounts('jwt'), 'verify');
}
