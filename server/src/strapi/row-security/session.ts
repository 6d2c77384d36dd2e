import type { Readable } from 'node:stream';

import { Mutex } from 'async-mutex';

const STATES = { I: 'idle', T: 'transaction', E: 'failed' } as const;

/** What is known about one connection of the app's pool. */
export class Session {
  /** Statements run one at a time, so that none comes between another and the role set for it. */
  readonly mutex = new Mutex();
  /** As the server last reported it. */
  state: 'idle' | 'transaction' | 'failed' = 'idle';
  /**
   * The SQL that last set a role in the open transaction, or `unknown` if the role may have changed
   * since.
   */
  roleSetBy?: string;
  /** The last stream that was opened here. */
  stream?: Readable;

  /** `driver` is the connection as `pg` made it. What is sent there gets no role of its own. */
  constructor(readonly driver: any) {
    driver.connection.on('readyForQuery', ({ status }: { status: keyof typeof STATES }) => {
      this.state = STATES[status];
      if (this.state === 'idle') this.roleSetBy = undefined;
    });
  }

  /** Waits until the driver has nothing left to do, and `state` is up to date. */
  async settled(): Promise<void> {
    await this.driver.query('').catch(() => undefined);
  }

  /**
   * After an error, waits for `state`: the driver reports an error before the server reports its
   * state.
   */
  async outcomeOf<R>(sent: Promise<R>): Promise<R> {
    try {
      return await sent;
    } catch (error) {
      await this.settled();
      throw error;
    }
  }

  send(sql: string, values?: unknown[]): Promise<any> {
    return this.outcomeOf(this.driver.query(sql, values));
  }

  /** Gives the open transaction a role, unless it has that one already. */
  async setRole(sql: string): Promise<void> {
    if (this.roleSetBy === sql) return;
    this.roleSetBy = 'unknown';
    await this.send(sql);
    this.roleSetBy = sql;
  }

  /** Begins a transaction and sets its role, in one round trip. */
  async begin(roleSql?: string): Promise<void> {
    this.roleSetBy = roleSql;
    await this.send(`begin; ${roleSql ?? ''}`).catch((error) => this.abandon(error));
    this.roleSetBy = roleSql;
  }

  async abandon(error: unknown): Promise<never> {
    await this.endTransaction('rollback').catch(() => undefined);
    throw error;
  }

  async endTransaction(how: 'commit' | 'rollback'): Promise<void> {
    this.roleSetBy = undefined;
    try {
      await this.send(how);
    } finally {
      // Otherwise the next caller's writes would go into a transaction that nobody ends.
      if (this.state !== 'idle') {
        this.driver.__knex__disposed = 'A transaction did not end.';
        this.driver.end(() => undefined);
      }
    }
  }
}

/** Keyed by the connection that the pool hands out. */
export const sessions = new WeakMap<object, Session>();
