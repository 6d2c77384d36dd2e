import type { WallSettings } from '../../../rules/wall';
import { borrowing } from './borrowing';
import { isKeepingLinks, markOf, standing, type Wall } from './marks';
import { changesTables, sendPastPolicies } from './schema-changes';
import { identifier, type Session } from './session';

// The role and the settings are only ever set for a transaction, and a statement outside any gets
// one of its own. So nothing stays on a connection, for the pool or a pooler to pass on.

/** `open` where the running code may see everything. */
export type Standpoint = WallSettings | 'open';

export interface Callers {
  /** Undefined until the caller's groups are loaded. */
  known(): Standpoint | undefined;
  load(): Promise<Standpoint>;
  /** Runs whatever of the app's code `load` waits for. */
  prepare(): Promise<unknown> | undefined;
}

export interface Statement {
  config: any;
  /** Empty for a stream. */
  text: string;
  send(): Promise<unknown>;
}

/** For the statements of one connection, one at a time, each in the context of whoever sent it. */
export interface Sender {
  /** The way to send a statement, or undefined if it can go as it is. */
  wayFor(statement: Statement): (() => Promise<unknown>) | undefined;
  noteSent(statement: Statement): void;
}

const CONTROL =
  /^\s*(begin|start|commit|end|rollback|abort|savepoint|release|set\s+transaction)\b[^;]*;?\s*$/i;

const BEGINS = /^\s*(begin|start\s+transaction)\b/i;
const GOES_ON_AFTER_END = /(^|;)\s*(commit|abort|rollback(?!\s+to\b))\b[^;]*;\s*[^\s;]/i;

/** After these, the role of a transaction may be an earlier one, or none. */
const UNSETTLING =
  /\b(rollback|commit|abort|reset|set_config)\b|\bset\s+(\w+\s+)?role\b|(^|;)\s*end\b/i;

/** "Insufficient privilege", and "cannot run inside a transaction block". */
const WALL_CODES = ['42501', '25001'];

function settingFor({ role, account }: Wall, standpoint: Standpoint): string {
  if (standpoint === 'open') return `set local role ${identifier(account)}`;
  return Object.entries(standpoint).reduce(
    (sql, [name, ids]) => `${sql}; set local tenancy.${name} = '{${ids.join()}}'`,
    `set local role ${identifier(role)}`
  );
}

/** A column or a value of the same name counts too, which does no harm. */
const namesWalledTable = ({ tables }: Wall, text: string): boolean =>
  [/\w+/g, /(?<=")[^"]+(?=")/g].some((names) =>
    text.match(names)?.some((name) => tables.has(name))
  );

function explain(error: any, { role }: Wall): never {
  if (WALL_CODES.includes(error?.code)) {
    error.message +=
      `. With the option "rowSecurity", a tenant's SQL runs in a transaction, as the role "${role}", and writes only rows ` +
      'of their organizations. Use the Document Service or db.query, or put the statement in runUnscoped(…).';
  }
  throw error;
}

export function senderFor(session: Session, callers: Callers): Sender {
  /** What gave the open transaction its role: undefined if nothing has, and empty if that is in doubt. */
  let inEffect: string | undefined;

  function standpointOf(wall: Wall, { config, text }: Statement): Standpoint | undefined {
    const mark = markOf(config);
    if (mark === 'past' || (!mark && isKeepingLinks())) return 'open';
    const known = mark ? mark(callers.known) : callers.known();
    return known === 'open' || (mark && !namesWalledTable(wall, text)) ? 'open' : known;
  }

  async function load(): Promise<Standpoint> {
    await callers.prepare();
    return borrowing(session.connection, callers.load);
  }

  const holds = (wall: Wall, standpoint: Standpoint): boolean =>
    inEffect === undefined ? standpoint === 'open' : inEffect === settingFor(wall, standpoint);

  /** Gives the result of `begin`. */
  async function open(begin: string, setting: string): Promise<unknown> {
    try {
      const [result] = await session.send(`${begin}; ${setting}`);
      inEffect = setting;
      return result;
    } catch (error) {
      await session.endTransaction();
      throw error;
    }
  }

  async function send(wall: Wall, standpoint: Standpoint, statement: Statement): Promise<unknown> {
    if (standpoint !== 'open' && GOES_ON_AFTER_END.test(statement.text)) {
      throw new Error(
        'With the option "rowSecurity", SQL that follows a COMMIT or ROLLBACK in the same text would reach every tenant. Send it by itself.'
      );
    }
    const setting = settingFor(wall, standpoint);
    const isAlone = session.state() === 'idle' && standpoint !== 'open';
    if (isAlone) await open('begin', setting);
    if (!holds(wall, standpoint)) {
      inEffect = '';
      await session.send(setting);
      inEffect = setting;
    }
    if (standpoint === 'open') return sendOpen(statement);
    try {
      return await statement.send();
    } catch (error) {
      return explain(error, wall);
    } finally {
      // A text that opens a transaction leaves its end to the caller.
      if (isAlone && !BEGINS.test(statement.text)) await session.endTransaction();
    }
  }

  const sendOpen = (statement: Statement): Promise<unknown> =>
    changesTables(statement.text) ? sendPastPolicies(session, statement.send) : statement.send();

  /** A transaction's first statement is most likely its opener's, and this saves it a round trip. */
  function wayToBegin(wall: Wall, { text }: Statement): ReturnType<Sender['wayFor']> {
    const known = session.state() === 'idle' && BEGINS.test(text) && callers.known();
    return known && known !== 'open'
      ? () => open(text.replace(';', ''), settingFor(wall, known))
      : undefined;
  }

  return {
    wayFor(statement) {
      const { wall } = standing();
      if (session.state() === 'failed') return undefined;
      if (CONTROL.test(statement.text)) return wall && wayToBegin(wall, statement);
      if (!wall) return changesTables(statement.text) ? () => sendOpen(statement) : undefined;
      const standpoint = standpointOf(wall, statement);
      if (!standpoint) {
        const mark = markOf(statement.config);
        return async () =>
          send(wall, await (typeof mark === 'function' ? mark(load) : load()), statement);
      }
      // Only the statements that Strapi builds are plain enough to need no explanation.
      const isPlain =
        standpoint === 'open' ? !changesTables(statement.text) : markOf(statement.config);
      return isPlain && holds(wall, standpoint)
        ? undefined
        : () => send(wall, standpoint, statement);
    },

    noteSent({ text }) {
      if (session.state() === 'idle') inEffect = undefined;
      else if (inEffect !== undefined && UNSETTLING.test(text)) inEffect = '';
    },
  };
}
