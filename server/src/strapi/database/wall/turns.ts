import { AsyncResource } from 'node:async_hooks';

/** Gets the function that ends its turn. */
type Taker = (end: () => void) => void;

/** Who may use a connection next. First come, first served. */
interface Turns {
  /** `isOpen` is for a stream or a cursor, whose turn lasts for as long as its reader likes. */
  take(taker: Taker, isOpen?: () => boolean): void;
  isBusy(): boolean;
  hasStream(): boolean;
}

export const turnsByConnection = new WeakMap<object, Turns>();

export function createTurns(): Turns {
  /** The first has the turn. */
  const line: Array<{ go(): void; isOpen?(): boolean }> = [];

  function end(): void {
    line.shift();
    if (line.length > 0) process.nextTick(line[0].go);
  }

  return {
    take(taker, isOpen) {
      const go = (): void => taker(end);
      const isFree = line.length === 0;
      line.push({ go: isFree ? go : AsyncResource.bind(go), isOpen });
      if (isFree) go();
    },
    isBusy: () => line.length > 0,
    hasStream: () => line.some(({ isOpen }) => isOpen?.()),
  };
}
