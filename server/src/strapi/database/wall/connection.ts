import type { WallSettings } from '../../../rules/wall';
import { borrowedConnection, borrowing } from './borrowing';
import { isKeepingLinks, markOf, standing, type Wall } from './marks';
import { changesTables, sendPastPolicies } from './schema-changes';
import { identifier, type Session, sessionOf } from './session';

// The role and the settings are only ever set for a transaction, and a statement outside any gets
// one of its own. So nothing stays on a connection, for the pool or a pooler to pass on.

export interface Callers {
  /** Whether `settings` needs no query. */
  areKnown(): boolean;
  /** Undefined where the running code may see everything. */
  settings(): Promise<WallSettings | undefined>;
  /** Runs whatever of the app's code `settings` waits for. */
  prepare(): Promise<unknown> | undefined;
}

const CONTROL =
  /^\s*(begin|start|commit|end|rollback|abort|savepoint|release|set\s+transaction)\b[^;]*;?\s*$/i;

/** After these, the role of a transaction may be an earlier one, or none. */
const UNSETTLING =
  /\b(rollback|commit|abort|reset|set_config)\b|\bset\s+(\w+\s+)?role\b|(^|;)\s*end\b/i;

/** "Insufficient privilege", and "cannot run inside a transaction block". */
const WALL_CODES = ['42501', '25001'];

const opening = ({ account }: Wall): string => `set local role ${identifier(account)}`;

const closing = ({ role }: Wall, settings: WallSettings): string =>
  Object.entries(settings).reduce(
    (sql, [name, ids]) => `${sql}; set local tenancy.${name} = '{${ids.join()}}'`,
    `set local role ${identifier(role)}`
  );

const namesWalledTable = ({ tables }: Wall, text: string): boolean =>
  text.match(/[\w$]+/g)?.some((word) => tables.has(word)) === true ||
  text.match(/"[^"]+"/g)?.some((word) => tables.has(word.slice(1, -1))) === true;

function explain(error: any, { role }: Wall): never {
  if (WALL_CODES.includes(error?.code)) {
    error.message +=
      `. With the option "rowSecurity", a tenant's SQL runs in a transaction, as the role "${role}", and writes only rows ` +
      'of their organizations. Use the Document Service or db.query, or put the statement in runUnscoped(…).';
  }
  throw error;
}

interface Statement {
  config: any;
  text: string;
  send(): Promise<unknown>;
}

function statementOf(session: Session, config: any, values: unknown): Statement {
  if (typeof config.submit !== 'function') {
    const text: string = config.text ?? (typeof config === 'string' ? config : '');
    // The driver writes its callback into the object.
    const copy = (): unknown => (typeof config === 'string' ? config : { ...config });
    return { config, text, send: () => session.send(copy(), values) };
  }
  // A stream or cursor reports to its own listeners. The empty statement waits for its end.
  const send = async (): Promise<void> => {
    if (!config.destroyed) session.submit(config, values);
    await session.send('');
  };
  return { config, text: '', send };
}

const walled = new WeakSet<object>();

/** Has every statement on this connection run as its caller, from now on. */
export function wallIn(connection: any, callers: Callers): void {
  if (walled.has(connection)) return;
  walled.add(connection);
  const session = sessionOf(connection);
  let turn: Promise<unknown> = Promise.resolve();
  /** The statement that gave the open transaction its role. Undefined while it has had no other. */
  let inEffect: string | undefined;

  async function settingsOfCaller(): Promise<WallSettings | undefined> {
    if (callers.areKnown()) return callers.settings();
    await callers.prepare();
    return borrowing(connection, callers.settings);
  }

  function settingsFor(wall: Wall, { config, text }: Statement): ReturnType<Callers['settings']> {
    const mark = markOf(config);
    if (mark === 'past' || (mark ? !namesWalledTable(wall, text) : isKeepingLinks()))
      return Promise.resolve(undefined);
    return mark ? mark(settingsOfCaller) : settingsOfCaller();
  }

  async function inOwnTransaction(setting: string, statement: Statement): Promise<unknown> {
    try {
      await session.send(`begin; ${setting}`);
      return await statement.send();
    } finally {
      // Of a failed transaction, this is the rollback.
      if (session.state() !== 'idle') await session.send('commit').finally(discardUnlessIdle);
    }
  }

  function discardUnlessIdle(): void {
    if (session.state() === 'idle') return;
    connection.__knex__disposed = 'A transaction did not end.';
    connection.end(() => undefined);
  }

  async function applyInTransaction(wall: Wall, setting: string | undefined): Promise<void> {
    const wanted = setting ?? (inEffect === undefined ? undefined : opening(wall));
    if (wanted === undefined || wanted === inEffect) return;
    inEffect = '';
    await session.send(wanted);
    inEffect = wanted;
  }

  async function asCaller(statement: Statement): Promise<unknown> {
    const { wall } = standing();
    if (CONTROL.test(statement.text) || session.state() === 'failed') return statement.send();
    const settings = wall && (await settingsFor(wall, statement));
    const setting = wall && settings && closing(wall, settings);
    if (wall && session.state() !== 'idle') await applyInTransaction(wall, setting);
    if (!wall || !setting) {
      const mayMeetPolicies = changesTables(statement.text);
      return mayMeetPolicies ? sendPastPolicies(session, statement.send) : statement.send();
    }
    const sent =
      session.state() === 'idle' ? inOwnTransaction(setting, statement) : statement.send();
    return sent.catch((error: unknown) => explain(error, wall));
  }

  const inTurn = (statement: Statement): Promise<unknown> =>
    asCaller(statement).finally(() => {
      if (session.state() === 'idle') inEffect = undefined;
      else if (inEffect !== undefined && UNSETTLING.test(statement.text)) inEffect = '';
    });

  connection.query = (config: any, ...rest: any[]): unknown => {
    if (!config) return session.submit(config, ...rest);
    const callback = rest.find((item) => typeof item === 'function') ?? config.callback;
    const isStream = typeof config.submit === 'function';
    const statement = statementOf(session, config, isStream ? callback : rest.find(Array.isArray));
    // Whoever has borrowed the connection does so within the turn of the statement that waits.
    const isBorrowed = borrowedConnection() === connection;
    const result = isBorrowed ? inTurn(statement) : turn.then(() => inTurn(statement));
    if (!isBorrowed) turn = result.catch(() => undefined);

    if (isStream) result.catch((error) => config.handleError(error, connection.connection));
    else if (callback) result.then((answer) => callback(null, answer), callback);
    else return result;
    return isStream ? config : undefined;
  };
}
