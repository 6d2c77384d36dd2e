import { internals, wrap } from '../app/host';
import { dialect } from '../database/sql';

export interface StartUpHooks {
  /** Every plugin and the app have registered; the database is untouched. */
  registered(): void;
  /** The database is open, and its schema is still that of the last start. */
  beforeSync(last: LastStart): Promise<void>;
  afterSync(last: LastStart): Promise<void>;
  /** Everything has bootstrapped, and no request has been served. */
  bootstrapped(): Promise<void>;
}

export interface LastStart {
  /** Undefined on a new database. */
  contentTypes?: Record<string, { collectionName?: string } | undefined>;
  migrationsPending: boolean;
}

/**
 * Strapi's schema sync and first-run set-up collide when instances start together, so they take
 * turns. The lock has a connection of its own, and ends with it.
 */
async function oneInstanceAtATime<R>(fn: () => Promise<R>): Promise<R> {
  if (dialect() === 'sqlite') return fn();
  const { connection: knex } = internals().db;
  // Resolves connection settings that the app gives as a function.
  await knex.raw('select 1');
  const connection = await knex.client.acquireRawConnection();
  const execute = (sql: string): Promise<unknown> => knex.raw(sql).connection(connection);
  try {
    if (dialect() === 'postgres') {
      // A transaction's lock, unlike a session's, also works through a connection pooler.
      await execute('begin');
      await execute("select pg_advisory_xact_lock(hashtext('strapi-plugin-tenancy'))");
    } else {
      await execute("select get_lock(md5(concat('tenancy.', database())), 86400)");
    }
    return await fn();
  } finally {
    await knex.client.destroyRawConnection(connection);
  }
}

let starting = false;

/** Whether Strapi is starting through the hooks below. */
export const isStartUpHooked = (): boolean => starting;

export function hookStartUp(hooks: StartUpHooks): void {
  const strapi = internals();
  let last: LastStart;
  strapi.hook('strapi::content-types.beforeSync').register(async ({ oldContentTypes }: any) => {
    const migrationsPending = await strapi.db.migrations.shouldRun();
    last = { contentTypes: oldContentTypes ?? undefined, migrationsPending };
    await hooks.beforeSync(last);
  });
  strapi.hook('strapi::content-types.afterSync').register(() => hooks.afterSync(last));
  wrap(strapi, 'bootstrap', async (original) => {
    hooks.registered();
    starting = true;
    return oneInstanceAtATime(async () => {
      const app = await original();
      await hooks.bootstrapped();
      return app;
    });
  });
}

export const hasTable = (table: string): Promise<boolean> =>
  internals().db.getSchemaConnection().hasTable(table);

export interface PersistedTable {
  name: string;
  /** The table goes when one of these does. */
  dependsOn?: Array<{ name: string }>;
}

/** Keeps Strapi's schema sync from dropping tables while the plugin or an option is switched off. */
export async function persistTables(tables: PersistedTable[]): Promise<void> {
  const { store } = internals();
  const key = { type: 'core', key: 'persisted_tables' };
  const listed: any[] = (await store.get(key)) ?? [];
  const names = new Set(listed.map((table) => table.name ?? table));
  const missing = tables.filter(({ name }) => !names.has(name) && names.add(name));
  if (missing.length > 0) await store.set({ ...key, value: [...listed, ...missing] });
}
