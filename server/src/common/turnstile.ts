interface Line {
  inside: number;
  waiting: Set<() => void>;
}

/** How many calls may run at once, how long another may wait, and the error that it then gets. */
interface Terms {
  capacity: number;
  ms: number;
  error(): Error;
}

type Turnstile<Key> = <R>(key: Key, terms: Terms, fn: () => Promise<R>) => Promise<R>;

const waitIn = ({ waiting }: Line, { ms, error }: Terms): Promise<void> =>
  new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      waiting.delete(enter);
      reject(error());
    }, ms);
    function enter(): void {
      waiting.delete(enter);
      clearTimeout(timer);
      resolve();
    }
    waiting.add(enter);
  });

/** Lets only so many calls with the same key run at once. The others wait in their order. */
export function turnstile<Key>(): Turnstile<Key> {
  const lines = new Map<Key, Line>();
  return async (key, terms, fn) => {
    const line = lines.get(key) ?? { inside: 0, waiting: new Set() };
    lines.set(key, line);
    // Awaited, and not called back, so that `fn` keeps the async context of its own caller.
    if (line.inside < terms.capacity) line.inside += 1;
    else await waitIn(line, terms);
    try {
      return await fn();
    } finally {
      const [next] = line.waiting;
      if (next) next();
      else if ((line.inside -= 1) === 0) lines.delete(key);
    }
  };
}
