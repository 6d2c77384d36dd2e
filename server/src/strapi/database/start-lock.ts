import { internals } from '../app/host';
import { dialect } from './sql';

/**
 * Strapi's schema sync and first-run set-up collide when instances start together, so they take
 * turns. The lock has a connection of its own, and ends with it.
 */
export async function oneInstanceAtATime<R>(fn: () => Promise<R>): Promise<R> {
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
