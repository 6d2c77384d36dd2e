/** One of the driver's connections, for statements that the caller takes care to send in turn. */
export interface Session {
  send(statement: unknown, values?: unknown): Promise<any>;
  /** As the server last reported it. */
  state(): 'idle' | 'transaction' | 'failed';
  /** The driver's own `query`. */
  submit(...args: unknown[]): unknown;
}

const STATES = { I: 'idle', T: 'transaction', E: 'failed' } as const;

export function sessionOf(connection: any): Session {
  if (typeof connection.connection?.on !== 'function')
    throw new Error(
      'The option "rowSecurity" needs the driver "pg" in JavaScript, and not pg-native.'
    );
  let status: keyof typeof STATES = 'I';
  connection.connection.on('readyForQuery', (message: any) => (status = message.status));
  const submit = connection.query.bind(connection);
  const execute = (statement: unknown, values?: unknown): Promise<any> =>
    new Promise((resolve, reject) => {
      submit(statement, values, (error: unknown, result: unknown) =>
        error ? reject(error) : resolve(result)
      );
    });
  return {
    submit,
    state: () => STATES[status],
    send: (statement, values) =>
      execute(statement, values).catch(async (error: unknown) => {
        // The driver passes an error on before the server has said what state it leaves.
        await execute('').catch(() => undefined);
        throw error;
      }),
  };
}

/** Unlike knex's quoting, this takes a name with a dot in it as one. */
export const identifier = (name: string): string => `"${name.replace(/"/g, '""')}"`;
