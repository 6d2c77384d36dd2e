import { markIn, tablesWithPolicies } from '../database/marks';
import { isInStrapisWrite } from '../host/own-write';
import { mayChangeTable, sendPastPolicies } from './schema-changes';
import { Session } from './session';
import { identifier, type Roles, rowSecurity, type Visibility } from './state';

// The role and the settings are only ever set for a transaction, and a tenant's statement outside a
// transaction gets one of its own. So nothing stays on a connection for the pool or a pooler to
// pass on.

export interface Callers {
  /** Undefined until the caller's memberships are loaded. */
  known(): Visibility | undefined;
  /** Called before a statement takes a connection from the pool. */
  prepare(): Promise<unknown>;
  /** Called for a statement that has this connection, and so must not wait for the pool. */
  loadOn(session: Session): Promise<Visibility>;
}

/**
 * A statement as knex compiled it. Those with which knex begins and ends a transaction have no
 * `method`.
 */
export interface Statement {
  sql: string;
  method?: string;
  options?: object;
  response?: any;
}

/**
 * These statements touch no rows, so they need no role. They must work in a failed transaction too.
 */
const TRANSACTION_CONTROL =
  /^\s*(begin|start|commit|end|abort|rollback|savepoint|release|set\s+transaction)\b[\w\s",]*(;\s*)?$/i;

/**
 * Whether a built query may use a table that has policies. Strapi's builder quotes every table
 * name, and raw SQL that the app adds to the query can read a table only in a subquery.
 */
const mayMeetPolicies = (sql: string): boolean =>
  /\(\s*(select|with)\b/i.test(sql) ||
  sql.split('"').some((name) => tablesWithPolicies().has(name));

function roleSql({ role, account }: Roles, visibility: Visibility): string {
  if (visibility === 'everything') return `set local role ${identifier(account)}`;
  return Object.entries(visibility).reduce(
    (sql, [name, ids]) => `${sql}; set local tenancy.${name} = '{${ids.join()}}'`,
    `set local role ${identifier(role)}`
  );
}

/** Undefined if it depends on a caller who is not loaded yet. */
function visibilityOf({ sql, options }: Statement, callers: Callers): Visibility | undefined {
  const mark = markIn(options);
  if (!mark) return isInStrapisWrite() ? 'everything' : callers.known();
  return mark === 'checked' || !mayMeetPolicies(sql) ? 'everything' : mark(callers.known);
}

/** The server names each command that it has run, such as `ROLLBACK`. */
const commandsOf = ({ response }: Statement): string =>
  [response]
    .flat()
    .map((result) => result?.command)
    .join();

function explained(error: any, { role }: Roles): unknown {
  const prefix = `. With the option "rowSecurity", a tenant's SQL`;
  // These mean "insufficient privilege" and "cannot run inside a transaction block".
  if (['42501', '25001'].includes(error?.code))
    error.message +=
      `${prefix} runs in a transaction, as the role "${role}", and writes only rows of their organizations. ` +
      'Grant that role what it lacks, or put the statement in runUnscoped(…).';
  if (error?.code === '42601' && error.routine === 'exec_parse_message')
    error.message += `${prefix} is one statement at a time. Send each by itself, in knex.transaction(…) if they belong together.`;
  return error;
}

async function sendAsTenant(
  session: Session,
  statement: Statement,
  role: string,
  send: () => Promise<unknown>
): Promise<unknown> {
  if (session.state === 'transaction') await session.setRole(role);
  if (session.state !== 'idle') return send();
  await session.begin(role);
  const result = await send().catch((error) => session.abandon(error));
  // A statement that begins a transaction leaves its end to the caller.
  if (!/^(BEGIN|START)/.test(commandsOf(statement))) await session.endTransaction('commit');
  return result;
}

async function sendAsCaller(
  session: Session,
  statement: Statement,
  callers: Callers,
  send: () => Promise<unknown>
): Promise<unknown> {
  const { roles } = rowSecurity();
  const mark = markIn(statement.options);
  const resetRole = async (): Promise<void> => {
    if (roles && session.roleSetBy && session.state === 'transaction')
      await session.setRole(roleSql(roles, 'everything'));
  };
  let visibility = roles ? visibilityOf(statement, callers) : 'everything';
  // In a failed transaction, nothing can be loaded or set, and the server runs only a rollback.
  if (!visibility && session.state !== 'failed') {
    await resetRole();
    const load = (): Promise<Visibility> => callers.loadOn(session);
    visibility = await session.outcomeOf(typeof mark === 'function' ? mark(load) : load());
  }
  if (!roles || visibility === 'everything') {
    await resetRole();
    return !mark && mayChangeTable(statement.sql) ? sendPastPolicies(session, send) : send();
  }
  // In this mode the server refuses several statements in one text, where a COMMIT would reset the
  // role.
  statement.options = { ...statement.options, queryMode: 'extended' };
  return sendAsTenant(session, statement, roleSql(roles, visibility ?? {}), send).catch((error) =>
    Promise.reject(explained(error, roles))
  );
}

/**
 * Sets the caller's role together with BEGIN, which saves a round trip if the first statement is
 * theirs.
 */
async function begin(session: Session, statement: Statement, callers: Callers): Promise<Statement> {
  const [{ roles }, known] = [rowSecurity(), callers.known()];
  await session.begin(roles && typeof known === 'object' ? roleSql(roles, known) : undefined);
  return statement;
}

/**
 * Calls `send` when the connection is free, and has the role and the settings of the statement's
 * caller.
 */
export function sendStatement(
  session: Session,
  statement: Statement,
  callers: Callers,
  send: () => Promise<unknown>
): Promise<unknown> {
  const { sql, method } = statement;
  const sendNow = (): Promise<unknown> => session.outcomeOf(send());
  return session.mutex.runExclusive(async () => {
    if (sql === 'BEGIN;' && !method && session.state === 'idle')
      return begin(session, statement, callers);
    const result = await (TRANSACTION_CONTROL.test(sql)
      ? sendNow()
      : sendAsCaller(session, statement, callers, sendNow));
    const mayUndoRole =
      !statement.response ||
      /COMMIT|ROLLBACK|SET/.test(commandsOf(statement)) ||
      /set_config/i.test(sql);
    if (session.roleSetBy && mayUndoRole) session.roleSetBy = 'unknown';
    return result;
  });
}
