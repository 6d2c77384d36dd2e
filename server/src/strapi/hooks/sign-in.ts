import { internals } from '../app/host';
import { wrap } from './wrap';

/**
 * Surrounds every action of the Users & Permissions auth controller: registering, signing in,
 * resetting a password and so on. Its GraphQL mutations call the same controller.
 */
export function hookSignIn(around: <R>(action: () => R) => Promise<R>): void {
  const controller = internals().plugin('users-permissions').controller('auth');
  for (const action of Object.keys(controller).filter(
    (key) => typeof controller[key] === 'function'
  )) {
    wrap(controller, action, (original, ...args) => around(() => original(...args)));
  }
}
