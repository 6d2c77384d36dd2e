export type Done = (error: any, result?: any) => void;

export const promised = (execute: (done: Done) => void): Promise<any> =>
  new Promise((resolve, reject) => {
    execute((error, result) => (error ? reject(error) : resolve(result)));
  });

/** One of the driver's connections, for statements that the caller takes care to send in turn. */
export interface Session {
  connection: object;
  execute(statement: unknown, values: unknown, done: Done): void;
  send(statement: unknown, values?: unknown): Promise<any>;
  /** As the server last reported it. */
  state(): 'idle' | 'transaction' | 'failed';
  /** How many times the server has run a `begin`, within a transaction too. */
  begun(): number;
  /** The commit of a failed transaction is its rollback. */
  endTransaction(by?: 'commit' | 'rollback'): Promise<void>;
  /** The driver's own `query`. */
  submit(...args: unknown[]): unknown;
}

const STATES = { I: 'idle', T: 'transaction', E: 'failed' } as const;

export function sessionOf(connection: any): Session {
  if (typeof connection.connection?.prependListener !== 'function')
    throw new Error(
      'The option "rowSecurity" needs the driver "pg" in JavaScript, and not pg-native.'
    );
  let status: keyof typeof STATES = 'I';
  connection.connection.prependListener(
    'readyForQuery',
    (message: any) => (status = message.status)
  );
  let begun = 0;
  connection.connection.prependListener('commandComplete', ({ text }: any) => {
    if (text === 'BEGIN' || text === 'START TRANSACTION') begun += 1;
  });
  const submit = connection.query.bind(connection);

  const execute: Session['execute'] = (statement, values, done) => {
    // The driver would write its callback into the caller's object.
    const own = typeof statement === 'string' ? statement : Object.create(statement as object);
    let hasAnswered = false;
    submit(own, values, (error: unknown, result: unknown) => {
      // After a value that it cannot send, it calls back again, as if all had gone well.
      if (hasAnswered) return;
      hasAnswered = true;
      // It passes an error on before the server has said what state that leaves.
      if (error) submit('', () => done(error));
      else done(null, result);
    });
  };

  const send: Session['send'] = (statement, values) =>
    promised((done) => execute(statement, values, done));

  async function endTransaction(by = 'commit'): Promise<void> {
    try {
      if (status !== 'I') await send(by);
    } finally {
      // The next caller's writes would go into a transaction that nobody ends.
      if (status !== 'I') {
        connection.__knex__disposed = 'A transaction did not end.';
        connection.end(() => undefined);
      }
    }
  }

  return {
    connection,
    submit,
    execute,
    send,
    endTransaction,
    state: () => STATES[status],
    begun: () => begun,
  };
}

/** Unlike knex's quoting, this takes a name with a dot in it as one. */
export const identifier = (name: string): string => `"${name.replace(/"/g, '""')}"`;
