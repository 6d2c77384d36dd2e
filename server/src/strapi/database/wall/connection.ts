import { AsyncResource } from 'node:async_hooks';

import { commandsIn } from '../../../rules/sql-commands';
import { captureContext } from '../../app/context';
import { borrowedConnection } from './borrowing';
import { markOf } from './marks';
import { type Callers, senderFor, type Statement } from './sending';
import { type Done, type Session, sessionOf } from './session';

const isStream = (config: any): boolean => typeof config.submit === 'function';

function statementOf(session: Session, config: any, values: unknown): Statement {
  if (isStream(config)) {
    // A stream or cursor reports to its own listeners. The empty statement waits for its end.
    const send = async (): Promise<void> => {
      if (!config.destroyed) session.submit(config, values);
      await session.send('');
    };
    return { mark: undefined, text: '', commands: [], send };
  }
  const text: string = typeof config === 'string' ? config : (config.text ?? '');
  const mark = markOf(config);
  return {
    mark,
    text,
    commands: mark ? [] : commandsIn(text),
    send: () => session.send(config, values),
  };
}

/** The driver calls back from its socket, where there is no caller, and so no wall. */
function asSender<Args extends unknown[]>(
  fn: (...args: Args) => unknown
): (...args: Args) => unknown {
  const restore = captureContext();
  return (...args) => restore(() => fn(...args));
}

const walled = new WeakSet<object>();

/**
 * Has every statement on this connection run as its caller, from now on. They take turns here and not
 * in the driver's queue, where another could come between a setting and the statement that it is for.
 */
export function wallIn(connection: any, callers: Callers): void {
  if (walled.has(connection)) return;
  walled.add(connection);
  const session = sessionOf(connection);
  const sender = senderFor(session, callers);
  const waiting: Array<() => void> = [];
  let isBusy = false;

  // Most statements need nothing, and go without a promise, each of which slows a request.
  function start(config: any, values: unknown, done: Done): void {
    let finish = done;
    try {
      const statement = statementOf(session, config, values);
      finish = (error, result) => {
        sender.noteSent(statement, error);
        done(error, result);
      };
      const way = sender.wayFor(statement) ?? (isStream(config) ? statement.send : undefined);
      if (way) way().then((result) => finish(null, result), finish);
      else session.execute(config, values, finish);
    } catch (error) {
      finish(error);
    }
  }

  function inTurn(config: any, values: unknown, done: Done): void {
    // Whoever has borrowed the connection does so within the turn of the statement that waits.
    if (borrowedConnection() === connection) return start(config, values, done);
    const go = (): void =>
      start(config, values, (error, result) => {
        isBusy = waiting.length > 0;
        if (isBusy) process.nextTick(waiting.shift() as () => void);
        done(error, result);
      });
    if (isBusy) return void waiting.push(AsyncResource.bind(go));
    isBusy = true;
    go();
  }

  connection.query = (config: any, ...rest: any[]): unknown => {
    if (!config) return session.submit(config, ...rest);
    const given = rest.find((item) => typeof item === 'function') ?? config.callback;
    // A marked statement is knex's, which only settles a promise.
    const callback = given && !markOf(config) ? asSender(given) : given;
    if (isStream(config)) {
      if (config.emit) config.emit = asSender(config.emit.bind(config));
      inTurn(
        config,
        callback,
        (error) => error && config.handleError(error, connection.connection)
      );
      return config;
    }
    const values = rest.find(Array.isArray);
    if (callback) return inTurn(config, values, callback);
    return new Promise((resolve, reject) => {
      inTurn(config, values, (error, result) => (error ? reject(error) : resolve(result)));
    });
  };
}
