import type { Access } from '../../core/context/access';
import { computeAccess } from '../../core/context/compute-access';
import {
  accessThrough,
  changesAccess,
  currentAccess,
  loadedAccess,
} from '../../core/context/current-access';
import { askAppEarly } from '../../core/context/request-selector';
import { currentScope, isSystem } from '../../core/context/scope';
import { currentTransaction, inTransaction } from '../../strapi/database/sql';
import { refusal } from '../../strapi/host/errors';
import { readOn, sessionOf } from '../../strapi/row-security/client';
import { Session } from '../../strapi/row-security/session';
import type { Callers } from '../../strapi/row-security/statements';
import { visibilityFor } from './settings';

/** Whether a query on this connection would neither fail nor wait for the reader of a stream. */
const canAnswer = ({ state, stream }: Session): boolean =>
  state !== 'failed' && (!stream || stream.destroyed || stream.readableEnded);

/** Loads the caller's access for a statement that has the connection `own`. */
async function loadOn(own: Session): Promise<Access> {
  const scope = currentScope();
  if (scope.isLost) {
    throw refusal(
      'SCOPE_REQUIRED',
      'With the option "rowSecurity", SQL needs a caller, and the listener of a knex stream has none. ' +
        'Read the stream with "for await", or wrap the listener in AsyncResource.bind(…) of node:async_hooks.'
    );
  }
  await askAppEarly();
  const transaction = await currentTransaction();
  const theirs = transaction && (await sessionOf(transaction));
  // The statement runs outside a transaction that has changed memberships. Only that transaction
  // sees the change, so the access is loaded through it.
  if (transaction && theirs && theirs !== own && changesAccess(transaction) && canAnswer(theirs))
    return currentAccess(scope);
  return accessThrough(scope, theirs === own ? transaction : undefined, () =>
    readOn(own, () => computeAccess(scope))
  );
}

/** The policies follow the same scope as the query builder's conditions do. */
export const callers: Callers = {
  known() {
    const scope = currentScope();
    if (isSystem(scope)) return 'everything';
    const access = scope.isLost ? undefined : loadedAccess(scope);
    return access && visibilityFor(access);
  },

  // Loading the access in advance is quicker, but is not done through a transaction, which may have
  // failed or be streaming.
  prepare: async () => (inTransaction() ? askAppEarly() : currentAccess()),

  loadOn: (own) => loadOn(own).then(visibilityFor),
};
