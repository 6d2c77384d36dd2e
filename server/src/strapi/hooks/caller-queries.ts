import { internals } from '../host/host';
import { patch } from './patch';
import { controller, ENTITY_MANAGER, PERMISSIONS } from './places';
import { wrap } from '../host/wrap';

/** Strapi's admin routes and MCP tools clean a caller's query here. `check` gets what is left. */
export function afterQueryCleaning(check: (uid: string, query: unknown) => Promise<void>): void {
  patch(PERMISSIONS, 'createPermissionsManager', (original, options) => {
    const manager = original(options);
    wrap(manager, 'sanitizeQuery', async (sanitize, ...args) => {
      const query = await sanitize(...args);
      await check(options.model, query);
      return query;
    });
    return manager;
  });
}

/** Of the content API, only the routes for files hand a caller's whole query to `db.query`. */
export function beforeFileQuery(check: (query: Record<string, unknown>) => Promise<void>): void {
  const files = controller('plugin::upload.content-api');
  // An action that the app adds gives its parameters a meaning of its own.
  for (const action of ['find', 'findPage', 'findOne'].filter((name) => files.find()[name])) {
    patch(files, action, async (original, ctx, ...rest) => {
      await check(ctx.query ?? {});
      return original(ctx, ...rest);
    });
  }
}

type RowListener = (row: Record<string, unknown>) => void;

/** Shows each row that a query reads, populated ones too, to the listener for its type, if any. */
export function watchRows(listenerFor: (uid: string) => RowListener | undefined): void {
  const { metadata } = internals().db;
  patch(ENTITY_MANAGER, 'createQueryBuilder', (original, uid) => {
    const builder = original(uid);
    const listener = listenerFor(uid);
    if (!listener) return builder;
    // Populating reads rows under the names of their columns.
    const { columnToAttribute } = metadata.get(uid);
    const named = ([key, value]: [string, unknown]): [string, unknown] => [
      columnToAttribute[key] ?? key,
      value,
    ];
    wrap(builder, 'execute', async (execute, ...args) => {
      const result = await execute(...args);
      for (const row of [result ?? []].flat())
        listener(Object.fromEntries(Object.entries(row).map(named)));
      return result;
    });
    return builder;
  });
}
