import isEmpty from 'lodash/isEmpty.js';
import upperFirst from 'lodash/upperFirst.js';

import { countOf, from, tableOf } from '../database/sql';
import { perApp, schemaOf } from '../host/host';
import { asStrapisWrite } from '../host/own-write';
import { wrap } from '../host/wrap';
import type { AroundStatement, QueryCall, Statement, StoreSteps, WriteMethod } from './calls';
import { ENTITY_MANAGER, LIFECYCLES } from './places';
import { withStatementStep } from './query-builder';
import { SKIP_HOOKS } from './row-steps';

// Cuts a write of `db.query` into the app's `before` hooks, Strapi's own write, and the `after` hooks.

type Method = (this: any, ...args: any[]) => Promise<any>;

export const WRITES: WriteMethod[] = [
  'create',
  'createMany',
  'update',
  'updateMany',
  'delete',
  'deleteMany',
];

export const RELATION_WRITES = ['attachRelations', 'updateRelations'];

/** In the options of a relation step, the function that takes its place for one write. */
export const RELATION_STEP = Symbol('relation step');

/**
 * An entity manager to use as `this` in Strapi's method for one write. It sends the method's
 * statements and its relation step through `steps`, and has the `replaced` methods.
 */
function managerFor(uid: string, steps: StoreSteps, replaced: object): object {
  const manager = ENTITY_MANAGER.find();
  let failure: { error: unknown } | undefined;
  let stored: Statement['stored'];
  // If the relation step fails, Strapi tries to undo its statement. The rollback does that already.
  const statement: AroundStatement = (sent, execute) =>
    failure ? Promise.reject(failure.error) : steps.statement({ ...sent, stored }, execute);
  const own: Record<string, unknown> = {
    ...replaced,
    createQueryBuilder(model: string) {
      const builder = manager.createQueryBuilder(model);
      if (model !== uid) return builder;
      const { execute } = builder;
      builder.execute = (options?: { mapResults?: boolean }): Promise<unknown> =>
        options?.mapResults === false && builder.state.first
          ? execute(options).then((row: Statement['stored']) => (stored = row))
          : execute(options);
      return withStatementStep(builder, statement);
    },
  };
  for (const method of RELATION_WRITES) {
    own[method] = (model: string, id: unknown, data: unknown, options: object) =>
      manager[method](model, id, data, { ...options, [RELATION_STEP]: steps.relations }).catch(
        (error: unknown) => {
          failure = { error };
          throw error;
        }
      );
  }
  return Object.setPrototypeOf(own, manager);
}

function queryCall(strapis: Method, method: WriteMethod, uid: string, params: any): QueryCall {
  const [manager, lifecycles] = [ENTITY_MANAGER.find(), LIFECYCLES.find()];
  let states: unknown;
  let result: any;
  let readBack: unknown;

  return {
    method,
    uid,
    params,
    async runBeforeHooks() {
      states = await lifecycles.run(`before${upperFirst(method)}`, uid, { params });
      // Strapi begins a deletion with this read, which has hooks of its own.
      const { select, where, populate } = params;
      if (method === 'delete' && !isEmpty(where))
        result = await manager.findOne(uid, {
          select: select && ['id'].concat(select),
          where,
          populate,
        });
    },
    async store(steps) {
      const findOne: Method = async (_, query) => {
        if (method !== 'delete') readBack = query;
        return result;
      };
      let deleted: unknown;
      let isSpared = false;
      // The row can move out of the caller's scope while the write waits for its locks. Strapi then
      // deletes no row, and would remove the row's links all the same.
      const deleteRelations: Method = async (_, id, options) => {
        isSpared = deleted === 0 && (await countOf(from(tableOf(uid)).where({ id }))) > 0;
        if (!isSpared) await manager.deleteRelations(uid, id, options);
      };
      const statement: AroundStatement = async (...args) =>
        (deleted = await steps.statement(...args));
      const own = managerFor(uid, { ...steps, statement }, { findOne, deleteRelations });
      result = await asStrapisWrite(() =>
        strapis.call(own, uid, { ...params, [SKIP_HOOKS]: true })
      );
      if (isSpared) result = null;
      return result;
    },
    async runAfterHooks() {
      if (readBack) result = await manager.findOne(uid, readBack);
      // Strapi runs no `after` hooks where it found no row to update or delete.
      else if (!result) return null;
      await lifecycles.run(`after${upperFirst(method)}`, uid, { params, result }, states);
      return result;
    },
  };
}

/** Set once the scoped types are known. It gives the handler for a type's writes, if they are checked. */
export const queryWrites = perApp(
  (): { handlerFor?(uid: string): ((call: QueryCall) => Promise<unknown>) | false } => ({})
);

/**
 * Call this at registration, so that a wrapper which the app adds to one of these methods surrounds
 * the whole write with its hooks, as it does in plain Strapi. The self-test watches the patch that
 * entity-manager.ts puts around both.
 */
export function patchQueryWrites(): void {
  for (const method of WRITES) {
    const strapis: Method = ENTITY_MANAGER.find()[method];
    wrap(ENTITY_MANAGER.find(), method, (original, uid, params = {}) => {
      const handle = queryWrites().handlerFor?.(uid);
      if (handle) return handle(queryCall(strapis, method, uid, params));
      // A link table has no schema. A direct write to one is checked as the app's own statement.
      return schemaOf(uid) ? asStrapisWrite(() => original(uid, params)) : original(uid, params);
    });
  }
}
