import { setImmediate } from 'node:timers/promises';

import { isRecord } from '../../common/collections';
import { linksOf } from '../database/links';
import { countOf, from, tableOf, withTransaction } from '../database/sql';
import { isInHookOfWrite, join } from '../database/work';
import { internals } from '../host/host';
import { asStrapisWrite, isInStrapisWrite } from '../host/own-write';
import type { QueryCall, Read, ReadMethod, RelationWrite } from './calls';
import { patch } from './patch';
import { ENTITY_MANAGER } from './places';
import { queryWrites, RELATION_STEP, RELATION_WRITES, WRITES } from './query-writes';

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

const READS: ReadMethod[] = ['findOne', 'findMany', 'count'];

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

export function patchEntityManager(handlers: EntityHandlers): void {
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

  queryWrites().handlerFor = (uid) => handlers.watches(uid) && handlers.aroundWrite;
  // This outer layer also surrounds the wrappers that the app has added in `register`.
  for (const method of WRITES) {
    patch(ENTITY_MANAGER, method, (original, uid, params) => {
      const start = async (): Promise<unknown> => original(uid, params);
      const write = (): Promise<unknown> =>
        join(() => handlers.beforeWrite(uid)?.then(start) ?? start());
      // Strapi reads a row before it changes it. If a hook does not await that, the hook's transaction
      // ends meanwhile, and the change is made after it. Inside, it could deadlock with a sibling's.
      const readsFirst = method === 'update' || method === 'delete';
      return readsFirst && isInHookOfWrite() && handlers.watches(uid)
        ? setImmediate().then(write)
        : write();
    });
  }

  for (const method of RELATION_WRITES) {
    patch(ENTITY_MANAGER, method, (original, uid, id, data, options) => {
      const write: RelationWrite = {
        uid,
        id: Number(id),
        creating: method === 'attachRelations',
        data,
        proceed: (checked) => asStrapisWrite(() => original(uid, id, checked, options)),
      };
      if (options?.[RELATION_STEP]) return options[RELATION_STEP](write);
      return withTransaction(options?.transaction, async () => {
        await handlers.beforeWrite(uid);
        const isChecked = handlers.watches(uid) && isRecord(data);
        return isChecked ? handlers.aroundRelations(write) : join(() => write.proceed(data));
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
