import type { Reach } from '../../rules/reach';
import { wallSettingsOf } from '../../rules/wall';
import { inTransaction, isBesideTransaction } from '../../strapi/database/sql';
import { borrowing } from '../../strapi/database/wall/borrowing';
import type { Callers, Standpoint } from '../../strapi/database/wall/sending';
import { askAppEarly } from '../caller/naming';
import { computeReach, currentReach, loadedReach } from '../caller/reach';
import { currentScope, isSystem } from '../caller/scope';

const standpointOf = (reach: Reach): Standpoint =>
  reach.everything ? 'open' : wallSettingsOf(reach);

/** The wall follows the same scope as the query builder's conditions do. */
export const callers: Callers = {
  known() {
    const scope = currentScope();
    if (isSystem(scope)) return 'open';
    const reach = loadedReach(scope);
    return reach && standpointOf(reach);
  },

  // Loading is quicker now, but not through a transaction, which may have failed or be streaming.
  prepare: async () => (inTransaction() ? askAppEarly() : currentReach()),

  async loadOn(connection) {
    const scope = currentScope();
    await askAppEarly();
    // The transaction must not be left with a reach that lacks what it has yet to commit.
    const load = (await isBesideTransaction(connection)) ? computeReach : currentReach;
    return standpointOf(await borrowing(connection, () => load(scope)));
  },
};
