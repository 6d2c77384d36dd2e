import { isRecord } from '../../common/collections';
import { outsideSteps } from '../host/context';
import type { Data } from '../app/entries';
import { internals, schemaOf } from '../host/host';
import { notingReturn, withoutHandles } from '../database/handles';
import { joinToWrite } from '../database/joining';
import { linksOf } from '../database/links';
import { countOf, from, tableOf, withTransaction } from '../database/sql';
import { isKeepingLinks, keepingLinks } from '../database/marks';
import { join } from '../database/work';
import { patch } from './patch';
import { ENTITY_MANAGER, LIFECYCLES } from './places';

export interface QueryParams {
  where?: Data;
  select?: unknown;
  populate?: unknown;
  data?: unknown;
}

export type ReadMethod = 'findOne' | 'findMany' | 'count';
export type WriteMethod =
  'create' | 'createMany' | 'update' | 'updateMany' | 'delete' | 'deleteMany';

export interface Call<Method> {
  method: Method;
  uid: string;
  params: QueryParams;
  proceed(params?: QueryParams): Promise<unknown>;
}

/** The step in which Strapi writes a row's relations, after the app's `before` lifecycles. */
export interface RelationWrite {
  uid: string;
  id: number;
  creating: boolean;
  data: Data;
  proceed(data: Data): Promise<void>;
}

interface EntityHooks {
  watchesReads(uid: string): boolean;
  watches(uid: string): boolean;
  /** May refuse a write of any type, before the app's hooks run. */
  beforeWrite(uid: string): Promise<void> | undefined;
  aroundRead(call: Call<ReadMethod>): Promise<unknown>;
  aroundWrite(call: Call<WriteMethod>): Promise<unknown>;
  aroundRelations(write: RelationWrite): Promise<void>;
  /** Takes the place of the app's own call, given the attributes that Strapi would empty. */
  deleteRelations(uid: string, id: number, attributes: string[]): Promise<void>;
}

export const READS: ReadMethod[] = ['findOne', 'findMany', 'count'];
export const WRITES: WriteMethod[] = [
  'create',
  'createMany',
  'update',
  'updateMany',
  'delete',
  'deleteMany',
];

/** Where the database has foreign keys, Strapi's `deleteRelations` leaves the other links to them. */
const emptiedBy = (uid: string): string[] =>
  linksOf(uid)
    .filter(({ morphed, inColumn, typeColumn, sourceColumn }) =>
      morphed || (typeColumn && !inColumn)
        ? true
        : !internals().db.dialect.usesForeignKeys() && !(inColumn && sourceColumn === 'id')
    )
    .map(({ attribute }) => attribute);

export function hookEntityManager(hooks: EntityHooks): void {
  for (const method of READS) {
    patch(ENTITY_MANAGER, method, (original, uid, params = {}) =>
      hooks.watchesReads(uid)
        ? hooks.aroundRead({ method, uid, params, proceed: (next = params) => original(uid, next) })
        : original(uid, params)
    );
  }

  for (const method of WRITES) {
    patch(ENTITY_MANAGER, method, (original, uid, params = {}) => {
      // A write to a link table itself is the app's, and carries nothing over.
      const write = (next: QueryParams): Promise<unknown> =>
        schemaOf(uid) ? keepingLinks(() => original(uid, next)) : original(uid, next);
      const proceed = (next = params): Promise<unknown> => withoutHandles(() => write(next));
      const start = (): Promise<unknown> =>
        hooks.watches(uid) ? hooks.aroundWrite({ method, uid, params, proceed }) : proceed();
      return join(() => hooks.beforeWrite(uid)?.then(start) ?? start());
    });
  }

  for (const method of ['attachRelations', 'updateRelations']) {
    patch(ENTITY_MANAGER, method, async (original, uid, id, data, options) => {
      await withTransaction(options?.transaction, () => hooks.beforeWrite(uid));
      const proceed = (checked: Data): Promise<void> =>
        keepingLinks(() => original(uid, id, checked, options));
      if (!hooks.watches(uid) || !isRecord(data)) return joinToWrite(() => proceed(data));
      return withTransaction(options?.transaction, () =>
        hooks.aroundRelations({
          uid,
          id: Number(id),
          creating: method === 'attachRelations',
          data,
          proceed,
        })
      );
    });
  }

  patch(ENTITY_MANAGER, 'deleteRelations', async (original, uid, id, options) => {
    if (isKeepingLinks()) return original(uid, id, options);
    return withTransaction(options?.transaction, async () => {
      await hooks.beforeWrite(uid);
      // Strapi calls this after it has deleted the row, and so may the app.
      const exists = hooks.watches(uid) && (await countOf(from(tableOf(uid)).where({ id }))) > 0;
      return exists
        ? hooks.deleteRelations(uid, Number(id), emptiedBy(uid))
        : keepingLinks(() => original(uid, id, options));
    });
  });

  if (ENTITY_MANAGER.find().deleteManyRelations) {
    patch(ENTITY_MANAGER, 'deleteManyRelations', async (original, uid, ids, options) => {
      if (isKeepingLinks()) return original(uid, ids, options);
      for (const id of ids) await ENTITY_MANAGER.find().deleteRelations(uid, id, options);
    });
  }

  patch(LIFECYCLES, 'run', (original, ...args) =>
    outsideSteps(() => notingReturn(() => original(...args)))
  );
}
