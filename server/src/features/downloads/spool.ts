import { once } from 'node:events';
import type { FileHandle } from 'node:fs/promises';
import type { Writable } from 'node:stream';

/** A reader who takes nothing for this long is given up. */
const PATIENCE_MS = 5 * 60_000;

interface Spool {
  /** Throws once the reader has gone. */
  write(chunk: Buffer): Promise<void>;
  /** From now on, `write` waits for the reader, and the file no longer grows. */
  keepPace(): void;
}

/**
 * Passes chunks on to `out` through a temporary file. The writer does not wait for a slow reader,
 * and the reader does not wait for the writer's end.
 */
export function spoolTo(out: Writable, file: FileHandle, signal: AbortSignal): Spool {
  let [size, isPaced, backlog] = [0, false, Promise.resolve()];
  async function send(chunk: Buffer): Promise<void> {
    signal.throwIfAborted();
    if (out.write(chunk)) return;
    const timer = setTimeout(() => out.destroy(new Error('its reader stopped')), PATIENCE_MS);
    await once(out, 'drain', { signal }).finally(() => clearTimeout(timer));
  }
  return {
    keepPace: () => void (isPaced = true),
    async write(chunk) {
      signal.throwIfAborted();
      if (isPaced) return backlog.then(() => send(chunk));
      const [position, { length }] = [size, chunk];
      size += length;
      await file.appendFile(chunk);
      backlog = backlog.then(async () => {
        const { buffer } = await file.read(Buffer.alloc(length), 0, length, position);
        await send(buffer);
      });
      // The first write after `keepPace` reports the failure.
      backlog.catch(() => undefined);
    },
  };
}
