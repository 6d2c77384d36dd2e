import { wallSettingsOf } from '../../rules/wall';
import type { Callers } from '../../strapi/database/wall/connection';
import { askAppEarly } from '../caller/naming';
import { currentReach, isReachLoaded } from '../caller/reach';
import { currentScope, isSystem } from '../caller/scope';

/** The wall follows the same scope as the query builder's conditions do. */
export const callers: Callers = {
  areKnown: () => isSystem() || isReachLoaded(currentScope()),
  settings: async () => wallSettingsOf(await currentReach()),
  prepare: askAppEarly,
};
