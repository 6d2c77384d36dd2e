interface Line {
  inside: number;
  waiting: Set<() => void>;
}

/** How long a call may wait, and the error that it then gets. */
interface Patience {
  ms: number;
  error(): Error;
}

type Turnstile<Key> = <R>(key: Key, patience: Patience, fn: () => Promise<R>) => Promise<R>;

const waitIn = ({ waiting }: Line, { ms, error }: Patience): Promise<void> =>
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

/** Lets at most `capacity` calls with the same key run at once. The others wait in their order. */
export function turnstile<Key>(capacity: number): Turnstile<Key> {
  const lines = new Map<Key, Line>();
  return async (key, patience, fn) => {
    const line = lines.get(key) ?? { inside: 0, waiting: new Set() };
    lines.set(key, line);
    // Awaited, and not called back, so that `fn` keeps the async context of its own caller.
    if (line.inside < capacity) line.inside += 1;
    else await waitIn(line, patience);
    try {
      return await fn();
    } finally {
      const [next] = line.waiting;
      if (next) next();
      else if ((line.inside -= 1) === 0) lines.delete(key);
    }
  };
}
