import type { Reach } from '../../core/context/access';
import { wallSettingsOf } from '../../strapi/database/wall/settings';
import { inTransaction } from '../../strapi/database/sql';
import { borrowing } from '../../strapi/database/wall/borrowing';
import { readFor } from '../../strapi/database/wall/lending';
import type { Callers, Standpoint } from '../../strapi/database/wall/sending';
import { computeReach } from '../../core/context/compute-reach';
import { askAppEarly } from '../../core/context/naming';
import { changesReach, currentReach, loadedReach, reachThrough } from '../../core/context/reach';
import { currentScope, isSystem } from '../../core/context/scope';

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

  async loadOn(own) {
    const scope = currentScope();
    await askAppEarly();
    const reach = await readFor(own, changesReach, (connection, transaction) =>
      reachThrough(scope, transaction, () => borrowing(connection, () => computeReach(scope)))
    );
    return standpointOf(reach);
  },
};
