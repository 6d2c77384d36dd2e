import { carrying } from '../../host/context';

// A stream, a cursor or a `pg.Query`: the driver hands it the connection, and it reports by itself.

export const isSubmittable = (config: any): boolean => typeof config.submit === 'function';

const isQuery = (config: any): boolean => typeof config.requiresPreparation === 'function';

const CURSOR_METHODS = ['read', 'close'];

const isCursor = (config: any): boolean =>
  !config.pipe && CURSOR_METHODS.every((name) => typeof config[name] === 'function');

/** One that is read to its end, or closed, leaves the connection without anyone's help. */
export const awaitsReader = (config: any): boolean =>
  !isQuery(config) && !config.destroyed && !config.readableEnded && config.state !== 'done';

/** A cursor counts on being submitted at once. Closed before that, it would stay open for good. */
function holdCalls(cursor: any): () => void {
  let held: Array<() => void> | undefined = [];
  for (const name of CURSOR_METHODS) {
    const method = cursor[name].bind(cursor);
    cursor[name] = (...given: any[]): unknown => {
      const args = given.map((arg) => (typeof arg === 'function' ? carrying(arg) : arg));
      if (!held) return method(...args);
      return new Promise((resolve) => held?.push(() => resolve(method(...args))));
    };
  }
  return () => {
    const calls = held ?? [];
    held = undefined;
    for (const call of calls) call();
  };
}

/** A query has not succeeded until the transaction that the wall gave it is committed. */
function holdOutcome(query: any, wire: unknown): Progress['ended'] {
  const { handleError, handleReadyForQuery } = query;
  let failure: unknown;
  query.handleError = (error: unknown): unknown => (failure ??= error);
  query.handleReadyForQuery = (): void => undefined;
  return (error) => {
    Object.assign(query, { handleError, handleReadyForQuery });
    if (failure ?? error) query.handleError(failure ?? error, wire);
    else query.handleReadyForQuery(wire);
  };
}

export interface Progress {
  submitted(): void;
  /** With an error, it may never have been submitted. */
  ended(error: unknown): void;
}

/** Has it report as whoever sends it, and in the order that it would without the wall. */
export function adopt(config: any, given: unknown, wire: unknown): Progress {
  const callback = config.callback ?? given;
  if (callback) config.callback = carrying(callback);
  if (config.emit) config.emit = carrying(config.emit);
  const submitted = isCursor(config) ? holdCalls(config) : (): void => undefined;
  if (isQuery(config)) return { submitted, ended: holdOutcome(config, wire) };
  return {
    submitted,
    ended(error) {
      if (error) config.handleError(error, wire);
      submitted();
    },
  };
}
