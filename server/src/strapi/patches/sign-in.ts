import { patch } from './patch';
import { controller, type Place, service } from './places';

interface SignInHandlers {
  /** Surrounds a step that has to find or write an account before the caller is known. */
  around<R>(step: () => R): Promise<R>;
  /** Users & Permissions has accepted the credentials of the account with this id. */
  identified(user: unknown): void;
  /** An action of its auth controller has registered or signed in this account. */
  answered(user: unknown): void;
  /** Code has issued a token for this account. That does not prove who the caller is. */
  issued(user: unknown): void;
}

/** These actions of the auth controller neither read nor write an account. */
const ACTIONS_WITHOUT_ACCOUNTS = ['connect', 'getSessions', 'logout', 'revokeSession'];

/**
 * Patches the actions of the Users & Permissions auth controller, which its GraphQL mutations call
 * too, and the service methods that an app's own sign-in route would call.
 */
export function patchSignIn({ around, identified, answered, issued }: SignInHandlers): void {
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
      // `refresh` answers with only a token, so the patched `verify` identifies the account.
      // `verify` may reject a token that the app made itself.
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
