const listeners = new Set<() => void>();
let count = 0;

export const writeCount = (): number => count;

/** Calls `listener` after each write from the screens, until the returned function is called. */
export function onWrite(listener: () => void): () => void {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

export function announceWrite(): void {
  count += 1;
  for (const listener of listeners) listener();
}
