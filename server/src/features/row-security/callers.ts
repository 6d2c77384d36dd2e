import type { Reach } from '../../core/context/access';
import { computeReach } from '../../core/context/compute-reach';
import { askAppEarly } from '../../core/context/naming';
import { changesReach, currentReach, loadedReach, reachThrough } from '../../core/context/reach';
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
async function loadOn(own: Session): Promise<Reach> {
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
  // The statement is beside a transaction that has changed memberships, which only that one sees.
  if (transaction && theirs && theirs !== own && changesReach(transaction) && canAnswer(theirs))
    return currentReach(scope);
  return reachThrough(scope, theirs === own ? transaction : undefined, () =>
    readOn(own, () => computeReach(scope))
  );
}

/** The policies follow the same scope as the query builder's conditions do. */
export const callers: Callers = {
  known() {
    const scope = currentScope();
    if (isSystem(scope)) return 'everything';
    const reach = scope.isLost ? undefined : loadedReach(scope);
    return reach && visibilityFor(reach);
  },

  // Loading is quicker now, but not through a transaction, which may have failed or be streaming.
  prepare: async () => (inTransaction() ? askAppEarly() : currentReach()),

  loadOn: (own) => loadOn(own).then(visibilityFor),
};
