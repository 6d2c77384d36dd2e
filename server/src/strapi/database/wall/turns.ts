import { AsyncResource } from 'node:async_hooks';

/** Gets the function that ends its turn. */
type Taker = (end: () => void) => void;

/** Who may use a connection next. First come, first served. */
interface Turns {
  take(taker: Taker): void;
  /** For a stream or the like, whose turn lasts for as long as its reader likes. */
  takeToStream(taker: Taker): void;
  isBusy(): boolean;
  hasStream(): boolean;
}

export const turnsByConnection = new WeakMap<object, Turns>();

export function createTurns(): Turns {
  const waiting: Array<() => void> = [];
  let isBusy = false;
  let streams = 0;

  function end(): void {
    isBusy = waiting.length > 0;
    if (isBusy) process.nextTick(waiting.shift() as () => void);
  }

  function take(taker: Taker): void {
    if (isBusy) return void waiting.push(AsyncResource.bind(() => taker(end)));
    isBusy = true;
    taker(end);
  }

  function takeToStream(taker: Taker): void {
    streams += 1;
    take(() =>
      taker(() => {
        streams -= 1;
        end();
      })
    );
  }

  return { take, takeToStream, isBusy: () => isBusy, hasStream: () => streams > 0 };
}
