import isEmpty from 'lodash/isEmpty.js';
import upperFirst from 'lodash/upperFirst.js';

import { isRecord } from '../../common/collections';
import { linksOf } from '../database/links';
import { countOf, from, tableOf, withTransaction } from '../database/sql';
import { join } from '../database/work';
import { internals, schemaOf } from '../host/host';
import { asStrapisWrite, isInStrapisWrite } from '../host/own-write';
import type {
  AroundStatement,
  QueryCall,
  Read,
  ReadMethod,
  RelationWrite,
  StoreSteps,
  WriteMethod,
} from './calls';
import { patch } from './patch';
import { ENTITY_MANAGER, LIFECYCLES } from './places';
import { withStatementStep } from './query-builder';
import { SKIP_HOOKS } from './row-steps';

interface EntityHandlers {
  watchesReads(uid: string): boolean;
  watches(uid: string): boolean;
  /** May refuse a write of any type, before the app's hooks run. */
  beforeWrite(uid: string): Promise<void> | undefined;
  aroundRead(call: Read): Promise<unknown>;
  aroundWrite(call: QueryCall): Promise<unknown>;
  /**
   * Handles a direct call of `attachRelations` or `updateRelations`, outside a create or update.
   */
  aroundRelations(write: RelationWrite): Promise<void>;
  /**
   * Replaces a `deleteRelations` call by the app. `attributes` are those that Strapi would empty.
   */
  deleteRelations(uid: string, id: number, attributes: string[]): Promise<void>;
}

type Method = (this: any, ...args: any[]) => Promise<any>;

const READS: ReadMethod[] = ['findOne', 'findMany', 'count'];
const WRITES: WriteMethod[] = [
  'create',
  'createMany',
  'update',
  'updateMany',
  'delete',
  'deleteMany',
];
const RELATION_WRITES = ['attachRelations', 'updateRelations'];

/**
 * The attributes that Strapi's `deleteRelations` empties. If the database has foreign keys, these
 * are only the polymorphic ones, because the foreign keys remove the other links.
 */
const emptiedBy = (uid: string): string[] =>
  linksOf(uid)
    .filter(({ morphed, inColumn, typeColumn, sourceColumn }) =>
      morphed || (typeColumn && !inColumn)
        ? true
        : !internals().db.dialect.usesForeignKeys() && !(inColumn && sourceColumn === 'id')
    )
    .map(({ attribute }) => attribute);

const relationWrite = (
  method: string,
  original: Method,
  [uid, id, data, options]: any[]
): RelationWrite => ({
  uid,
  id: Number(id),
  creating: method === 'attachRelations',
  data,
  proceed: (checked) =>
    asStrapisWrite(() => original.call(ENTITY_MANAGER.find(), uid, id, checked, options)),
});

/**
 * An entity manager to use as `this` in Strapi's method for one write. It sends the method's
 * statements and its relation step through `steps`, and replaces its `findOne`.
 */
function managerFor(
  uid: string,
  steps: StoreSteps,
  originals: Record<string, Method>,
  findOne: Method
): object {
  const manager = ENTITY_MANAGER.find();
  let failure: { error: unknown } | undefined;
  // If the relation step fails, Strapi tries to undo its statement. The rollback does that already.
  const statement: AroundStatement = (...args) =>
    failure ? Promise.reject(failure.error) : steps.statement(...args);
  const own: Record<string, unknown> = {
    findOne,
    createQueryBuilder(model: string) {
      const builder = manager.createQueryBuilder(model);
      return model === uid ? withStatementStep(builder, statement) : builder;
    },
  };
  for (const method of RELATION_WRITES) {
    own[method] = (...args: any[]) =>
      steps.relations(relationWrite(method, originals[method], args)).catch((error: unknown) => {
        failure = { error };
        throw error;
      });
  }
  return Object.assign(Object.create(manager), own);
}

function queryCall(
  originals: Record<string, Method>,
  method: WriteMethod,
  uid: string,
  params: any
): QueryCall {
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
      const own = managerFor(uid, steps, originals, findOne);
      result = await asStrapisWrite(() =>
        originals[method].call(own, uid, { ...params, [SKIP_HOOKS]: true })
      );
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

export function patchEntityManager(handlers: EntityHandlers): void {
  const originals: Record<string, Method> = { ...ENTITY_MANAGER.find() };

  for (const method of READS) {
    patch(ENTITY_MANAGER, method, (original, uid, params = {}) =>
      handlers.watchesReads(uid)
        ? handlers.aroundRead({
            method,
            uid,
            params,
            proceed: (next = params) => original(uid, next),
          })
        : original(uid, params)
    );
  }

  for (const method of WRITES) {
    patch(ENTITY_MANAGER, method, (original, uid, params = {}) => {
      const start = (): Promise<unknown> => {
        if (handlers.watches(uid))
          return handlers.aroundWrite(queryCall(originals, method, uid, params));
        // A link table has no schema. A direct write to one is checked as the app's own statement.
        return schemaOf(uid) ? asStrapisWrite(() => original(uid, params)) : original(uid, params);
      };
      return join(() => handlers.beforeWrite(uid)?.then(start) ?? start());
    });
  }

  for (const method of RELATION_WRITES) {
    patch(ENTITY_MANAGER, method, (_, ...args) => {
      const write = relationWrite(method, originals[method], args);
      return withTransaction(args[3]?.transaction, async () => {
        await handlers.beforeWrite(write.uid);
        const isChecked = handlers.watches(write.uid) && isRecord(write.data);
        return isChecked ? handlers.aroundRelations(write) : join(() => write.proceed(write.data));
      });
    });
  }

  patch(ENTITY_MANAGER, 'deleteRelations', async (original, uid, id, options) => {
    if (isInStrapisWrite()) return original(uid, id, options);
    return withTransaction(options?.transaction, async () => {
      await handlers.beforeWrite(uid);
      // Strapi calls this after it has deleted the row, and so may the app.
      const exists = handlers.watches(uid) && (await countOf(from(tableOf(uid)).where({ id }))) > 0;
      return exists
        ? handlers.deleteRelations(uid, Number(id), emptiedBy(uid))
        : asStrapisWrite(() => original(uid, id, options));
    });
  });

  if (ENTITY_MANAGER.find().deleteManyRelations) {
    patch(ENTITY_MANAGER, 'deleteManyRelations', async (original, uid, ids, options) => {
      if (isInStrapisWrite()) return original(uid, ids, options);
      for (const id of ids) await ENTITY_MANAGER.find().deleteRelations(uid, id, options);
    });
  }
}
