import { carrying, withoutContext } from '../../host/context';
import { borrowedConnection } from './borrowing';
import { markOf } from './marks';
import { type Callers, senderFor, type Statement } from './sending';
import { type Done, promised, sessionOf } from './session';
import { commandsIn } from './sql-commands';
import { adopt, awaitsReader, isSubmittable, type Progress } from './submittable';
import { createTurns, turnsByConnection } from './turns';

function statementOf(config: any, execute: Statement['execute']): Statement {
  const given = typeof config === 'string' ? config : config.text;
  const text = typeof given === 'string' ? given : '';
  const mark = markOf(config);
  return { mark, text, commands: mark ? [] : commandsIn(text), execute };
}

/** The driver calls back from its socket, which is in nobody's transaction. */
const asFromSocket =
  (done: Done): Done =>
  (error, result) =>
    withoutContext(() => done(error, result));

/**
 * Has every statement on this connection run as its caller, from now on. They take turns here and not
 * in the driver's queue, where another could come between a setting and the statement that it is for.
 */
export function wallIn(connection: any, callers: Callers): void {
  if (turnsByConnection.has(connection)) return;
  const turns = createTurns();
  turnsByConnection.set(connection, turns);
  const session = sessionOf(connection);
  const sender = senderFor(session, callers);

  // Most statements need nothing, and go without a promise, each of which slows a request.
  function start(statement: Statement, done: Done): void {
    const finish: Done = (error, result) => {
      sender.noteSent(statement, error);
      done(error, result);
    };
    try {
      const way = sender.wayFor(statement);
      if (way) way().then((result) => finish(null, result), finish);
      else statement.execute(finish);
    } catch (error) {
      finish(error);
    }
  }

  function inTurn(statement: Statement, done: Done, isOpen?: () => boolean): void {
    // Whoever has borrowed the connection has its turn already.
    if (borrowedConnection() === connection) return start(statement, done);
    const go = (end: () => void): void =>
      start(statement, (error, result) => {
        end();
        done(error, result);
      });
    turns.take(go, isOpen);
  }

  function submitInTurn(config: any, { submitted, ended }: Progress): void {
    const execute = (done: Done): void => {
      if (!config.destroyed) session.submit(config);
      submitted();
      // It reports to its own listeners. The empty statement waits for its end.
      session.execute('', undefined, done);
    };
    const statement = { ...statementOf(config, execute), reportsItself: true };
    inTurn(statement, asFromSocket(ended), () => awaitsReader(config));
  }

  connection.query = (config: any, ...rest: any[]): unknown => {
    if (!config) return session.submit(config, ...rest);
    const given = rest.find((item) => typeof item === 'function') ?? config.callback;
    if (isSubmittable(config)) {
      submitInTurn(config, adopt(config, given, connection.connection));
      return config;
    }
    const values = rest.find(Array.isArray);
    const statement = statementOf(config, (done) => session.execute(config, values, done));
    // A callback without its caller would have no wall. That of a marked statement is knex's, which
    // only settles a promise.
    if (given) return inTurn(statement, statement.mark ? given : asFromSocket(carrying(given)));
    return promised((done) => inTurn(statement, done));
  };
}
