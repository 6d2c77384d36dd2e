import type { Reach } from '../../rules/reach';
import { wallSettingsOf } from '../../rules/wall';
import type { Callers, Standpoint } from '../../strapi/database/wall/sending';
import { askAppEarly } from '../caller/naming';
import { currentReach, loadedReach } from '../caller/reach';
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
  load: async () => standpointOf(await currentReach()),
  prepare: askAppEarly,
};
