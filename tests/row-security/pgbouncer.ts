import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { databaseAt } from '../support/database';
import { findProgram, freePort } from '../support/programs';

/** Fewer than the app has, so that its clients keep changing places. The start's lock holds one. */
const SERVER_CONNECTIONS = 3;

/** CI must not skip it. */
export const hasPgBouncer = () => Boolean(findProgram('pgbouncer') ?? process.env.CI);

/** A PgBouncer in transaction mode, before this database. */
export async function behindPgBouncer({ config }) {
  const { host, port, user, password, database } = config.connection;
  const folder = mkdtempSync(join(tmpdir(), 'pgbouncer-'));
  chmodSync(folder, 0o755);
  const own = { host: '127.0.0.1', port: await freePort() };
  const settings = [
    '[databases]',
    `${database} = host=${host} port=${port} user=${user} ${password ? `password=${password}` : ''}`,
    '[pgbouncer]',
    `listen_addr = ${own.host}`,
    `listen_port = ${own.port}`,
    'unix_socket_dir =',
    'auth_type = any',
    'pool_mode = transaction',
    'server_round_robin = 1',
    `default_pool_size = ${SERVER_CONNECTIONS}`,
  ];
  const file = join(folder, 'pgbouncer.ini');
  writeFileSync(file, `${settings.join('\n')}\n`);
  const asUser = process.getuid?.() === 0 ? ['--user', 'nobody'] : [];
  const child = spawn(findProgram('pgbouncer'), [...asUser, file], {
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const closed = once(child, 'close');
  let log = '';
  await new Promise((resolve, reject) => {
    child.stderr.on('data', (chunk) => (log += chunk).includes('process up') && resolve(undefined));
    closed.then(() => reject(new Error(`PgBouncer ended:\n${log}`)), reject);
  });

  const pooled = databaseAt({ ...config, connection: { ...config.connection, ...own } });
  return {
    ...pooled,
    /** A transaction holds a server connection, so this many at once are on all of them. */
    onEveryConnection: (sql) =>
      pooled.use(async (db) => {
        const all = await Promise.all(
          Array.from({ length: SERVER_CONNECTIONS }, () => db.transaction())
        );
        const results = await Promise.all(all.map((trx) => trx.raw(sql)));
        await Promise.all(all.map((trx) => trx.rollback()));
        return results.flatMap(({ rows }) => rows);
      }),
    async stop() {
      child.kill('SIGKILL');
      await closed;
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
