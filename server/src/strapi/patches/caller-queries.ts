import { internals } from '../host/host';
import { wrap } from '../host/wrap';
import { patch } from './patch';
import { ENTITY_MANAGER, part } from './places';
import { sharedPatch } from './shared-patch';

type QueryCheck = (uid: string, query: Record<string, unknown>) => Promise<void>;

/** Adds a check that runs on each REST or GraphQL query, before Strapi sanitizes it. */
export const beforeApiQuery = sharedPatch<QueryCheck>((checks) =>
  patch(part('contentAPI', 'sanitize'), 'query', async (original, query, schema, ...rest) => {
    for (const check of checks) await check(schema?.uid, query ?? {});
    return original(query, schema, ...rest);
  })
);

type RowListener = (row: Record<string, unknown>) => void;

/**
 * Passes each row that a query reads, including populated rows, to the listener for its type, if
 * any.
 */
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
