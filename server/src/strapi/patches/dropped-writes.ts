import { changesData } from '../database/changing-statements';
import { internals } from '../host/host';
import { wrap } from '../host/wrap';
import { DOCUMENT_WRITES } from './documents';
import { patch } from './patch';
import { ENTITY_MANAGER } from './places';
import { RELATION_WRITES, WRITES } from './query-writes';

/** What a write answers if it has matched no row. A create gets its own data back, without an id. */
function emptyResult(method: string, params: any): unknown {
  if (method === 'create') return { ...params?.data };
  if (method.endsWith('Many')) return { count: 0, ids: [] };
  return null;
}

function dropDocumentWrites(isDropped: () => boolean): void {
  internals().documents.use(async ({ action, params }: any, next: () => Promise<unknown>) => {
    if (!DOCUMENT_WRITES.includes(action) || !isDropped()) return next();
    return action === 'create' || action === 'update'
      ? emptyResult(action, params)
      : { documentId: params?.documentId, entries: [] };
  });
}

function dropQueries(isDropped: () => boolean): void {
  for (const method of [...WRITES, ...RELATION_WRITES, 'deleteRelations'])
    patch(ENTITY_MANAGER, method, (original, uid, ...args) =>
      isDropped() ? Promise.resolve(emptyResult(method, args[0])) : original(uid, ...args)
    );
  patch(ENTITY_MANAGER, 'createQueryBuilder', (original, uid) => {
    const builder = original(uid);
    if (isDropped())
      wrap(builder, 'execute', async (execute, options) =>
        /^(select|count|max|min)$/.test(builder.state.type) ? execute(options) : []
      );
    return builder;
  });
}

/** knex announces a query just before it compiles it, so a SELECT without rows can take its place. */
function dropStatements(isDropped: () => boolean): void {
  internals().db.connection.on('start', (query: any) => {
    const statements = isDropped() ? [query.toSQL()].flat() : [];
    if (!statements.some(({ sql }) => changesData(sql))) return;
    const method = statements[0].method === 'raw' ? 'raw' : 'select';
    query.toSQL = () => {
      delete query.toSQL;
      return { method, sql: 'select 1 limit 0', bindings: [] };
    };
  });
}

/** From now on, a database write does nothing and throws nothing whenever `isDropped` says so. */
export function dropWrites(isDropped: () => boolean): void {
  dropDocumentWrites(isDropped);
  dropQueries(isDropped);
  dropStatements(isDropped);
}
