interface Line {
  inside: number;
  waiting: Array<() => void>;
}

/** Lets at most `capacity` calls with the same key run at once. The others wait in their order. */
export function turnstile<Key>(
  capacity: number
): <R>(key: Key, fn: () => Promise<R>) => Promise<R> {
  const lines = new Map<Key, Line>();
  return async (key, fn) => {
    const line = lines.get(key) ?? { inside: 0, waiting: [] };
    lines.set(key, line);
    // Awaited, and not called back, so that `fn` keeps the async context of its own caller.
    if (line.inside < capacity) line.inside += 1;
    else await new Promise<void>((enter) => line.waiting.push(enter));
    try {
      return await fn();
    } finally {
      const next = line.waiting.shift();
      if (next) next();
      else if ((line.inside -= 1) === 0) lines.delete(key);
    }
  };
}
