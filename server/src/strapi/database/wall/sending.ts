import { begins, changesTable, controls, leavesOpen, maySetRole, unwinds } from './sql-commands';
import type { WallSettings } from './settings';
import { isKeepingLinks, type Mark, standing, type Wall } from './marks';
import { sendPastPolicies } from './schema-changes';
import { type Done, identifier, promised, type Session } from './session';

// The role and the settings are only ever set for a transaction, and a statement outside any gets
// one of its own. So nothing stays on a connection, for the pool or a pooler to pass on.

/** `open` where the running code may see everything. */
export type Standpoint = WallSettings | 'open';

export interface Callers {
  /** Undefined until the caller's groups are loaded. */
  known(): Standpoint | undefined;
  /** Call before a statement takes a connection from the pool. */
  prepare(): Promise<unknown>;
  /** For a statement that holds this connection, and so must not wait for the pool. */
  loadOn(connection: object): Promise<Standpoint>;
}

export interface Statement {
  mark: Mark | undefined;
  text: string;
  /** Those of the text. None for a stream that hides it, and for what the plugin or Strapi's builder wrote. */
  commands: string[];
  execute(done: Done): void;
  /** A stream or the like, which has to be sent itself, and only once. */
  reportsItself?: boolean;
  /** Set once it is sent behind the wall. */
  isWalled?: boolean;
}

type Way = (() => Promise<unknown>) | undefined;

/** For the statements of one connection, one at a time, each in the context of whoever sent it. */
interface Sender {
  /** The way to send a statement, or undefined if it can go as it is. */
  wayFor(statement: Statement): Way;
  noteSent(statement: Statement, error: any): void;
}

/** "Insufficient privilege", and "cannot run inside a transaction block". */
const WALL_CODES = ['42501', '25001'];

const explanation = ({ role }: Wall): string =>
  `. With the option "rowSecurity", a tenant's SQL runs in a transaction, as the role "${role}", and writes only rows ` +
  'of their organizations. Grant that role what it lacks, or put the statement in runUnscoped(…).';

const goesOnAfterEnd = (): Error =>
  new Error(
    'With the option "rowSecurity", SQL that follows a COMMIT or ROLLBACK in the same text would reach every tenant. Send it by itself.'
  );

function settingFor({ role, account }: Wall, standpoint: Standpoint): string {
  if (standpoint === 'open') return `set local role ${identifier(account)}`;
  return Object.entries(standpoint).reduce(
    (sql, [name, ids]) => `${sql}; set local tenancy.${name} = '{${ids.join()}}'`,
    `set local role ${identifier(role)}`
  );
}

/** The builder quotes every table. The app's own SQL within its query reads one in a sub-select. */
const mayReadWalled = ({ tables }: Wall, text: string): boolean =>
  /\(\s*(select|with)\b/i.test(text) || text.split('"').some((name) => tables.has(name));

export function senderFor(session: Session, callers: Callers): Sender {
  /** What gave the open transaction its role: undefined if nothing has, and empty if that is in doubt. */
  let inEffect: string | undefined;

  function standpointOf(wall: Wall, { mark, text }: Statement): Standpoint | undefined {
    if (mark === 'past' || (!mark && isKeepingLinks())) return 'open';
    const known = mark ? mark(callers.known) : callers.known();
    return known === 'open' || (mark && !mayReadWalled(wall, text)) ? 'open' : known;
  }

  const load = (): Promise<Standpoint> => callers.loadOn(session.connection);

  const holds = (wall: Wall, standpoint: Standpoint): boolean =>
    inEffect === undefined ? standpoint === 'open' : inEffect === settingFor(wall, standpoint);

  /** Gives the result of `begin`. */
  async function open(begin: string, setting: string): Promise<unknown> {
    try {
      const [result] = await session.send(`${begin}; ${setting}`);
      inEffect = setting;
      return result;
    } catch (error) {
      return abandon(error);
    }
  }

  async function abandon(error: unknown): Promise<never> {
    await session.endTransaction('rollback').catch(() => undefined);
    throw error;
  }

  /** For a statement whose role is in effect. */
  function lastStep(standpoint: Standpoint, statement: Statement): Way {
    statement.isWalled = standpoint !== 'open';
    const { commands, execute, reportsItself } = statement;
    const mayMeetPolicies = standpoint === 'open' && !reportsItself && commands.some(changesTable);
    return mayMeetPolicies ? () => sendPastPolicies(session, () => promised(execute)) : undefined;
  }

  async function send(wall: Wall, standpoint: Standpoint, statement: Statement): Promise<unknown> {
    const { commands } = statement;
    if (standpoint !== 'open' && commands.slice(0, -1).some(unwinds)) throw goesOnAfterEnd();
    const setting = settingFor(wall, standpoint);
    const isAlone = session.state() === 'idle' && standpoint !== 'open';
    if (isAlone) await open('begin', setting);
    if (!holds(wall, standpoint)) {
      inEffect = '';
      await session.send(setting);
      inEffect = setting;
    }
    const begun = session.begun();
    const sent = lastStep(standpoint, statement)?.() ?? promised(statement.execute);
    if (!isAlone) return sent;
    // A text that has opened a transaction leaves its end to the caller.
    const isCallers = (): boolean => leavesOpen(commands) && session.begun() > begun;
    const result = await sent.catch((error) =>
      isCallers() ? Promise.reject(error) : abandon(error)
    );
    if (!isCallers()) await session.endTransaction();
    return result;
  }

  /** A transaction's first statement is most likely its opener's, and this saves it a round trip. */
  function wayToBegin(wall: Wall, [command]: string[]): Way {
    const known = session.state() === 'idle' && begins(command) && callers.known();
    return known && known !== 'open' ? () => open(command, settingFor(wall, known)) : undefined;
  }

  return {
    wayFor(statement) {
      const { wall } = standing();
      const { commands, mark, reportsItself } = statement;
      if (commands.length > 0 && commands.every(controls))
        return wall && commands.length === 1 && !reportsItself
          ? wayToBegin(wall, commands)
          : undefined;
      const standpoint = wall ? standpointOf(wall, statement) : 'open';
      const mayUnwind = standpoint !== 'open' && commands.some(unwinds);
      // Nothing can be set now, and the database refuses all that does not unwind first.
      if (session.state() === 'failed')
        return mayUnwind ? () => Promise.reject(goesOnAfterEnd()) : undefined;
      if (!wall) return lastStep('open', statement);
      if (!standpoint)
        return async () =>
          send(wall, await (typeof mark === 'function' ? mark(load) : load()), statement);
      return !mayUnwind && holds(wall, standpoint)
        ? lastStep(standpoint, statement)
        : () => send(wall, standpoint, statement);
    },

    noteSent({ commands, isWalled }, error) {
      const { wall } = standing();
      if (wall && isWalled && WALL_CODES.includes(error?.code)) error.message += explanation(wall);
      if (session.state() === 'idle') inEffect = undefined;
      else if (inEffect !== undefined && commands.some((one) => unwinds(one) || maySetRole(one)))
        inEffect = '';
    },
  };
}
