import { createHash, type Hash, randomBytes } from 'node:crypto';
import { open, rename, rm } from 'node:fs/promises';
import type { Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip, createGzip } from 'node:zlib';

import { extract, pack } from 'tar-stream';

import { isRecord } from '../../../common/collections';
import { refusal, refusalCodeOf } from '../../../strapi/host/errors';
import { CHECKSUM, MAX_PART_BYTES } from './format';

/** One file within an archive. */
export interface ArchiveEntry {
  name: string;
  size: number;
  chunks: AsyncIterable<Buffer> | Iterable<Buffer>;
}

export type AddEntry = (entry: ArchiveEntry) => Promise<void>;

export const damaged = (problem: string): Error =>
  refusal(
    'ARCHIVE_DAMAGED',
    `The archive is damaged: ${problem}. Nothing was changed. Use another copy of it, or export again.`
  );

const unusable = (file: string, action: string, error: NodeJS.ErrnoException): Error =>
  refusal(
    'INVALID_INPUT',
    `Cannot ${action} ${file} (${error.code ?? error.message}). Check the path, its permissions and the free space.`
  );

export function jsonEntry(name: string, json: string): ArchiveEntry {
  const bytes = Buffer.from(json);
  return { name, size: bytes.length, chunks: [bytes] };
}

async function* hashed(hash: Hash, { name, size, chunks }: ArchiveEntry): AsyncGenerator<Buffer> {
  hash.update(`${name}\n${size}\n`);
  for await (const chunk of chunks) {
    hash.update(chunk);
    yield chunk;
  }
}

/** Passes a gzipped tar that ends with its checksum to `write`, one chunk after the other. */
export async function packInto<R>(
  write: (chunk: Buffer) => Promise<void>,
  fill: (add: AddEntry) => Promise<R>
): Promise<R> {
  const tar = pack();
  const hash = createHash('sha256');
  const written = pipeline(
    tar as unknown as Readable,
    createGzip(),
    async (chunks: AsyncIterable<Buffer>) => {
      for await (const chunk of chunks) await write(chunk);
    }
  );
  let failure: NodeJS.ErrnoException | undefined;
  const settled = written.catch((error: Error) => (failure = error));
  const put: AddEntry = ({ name, size, chunks }) =>
    pipeline(chunks, tar.entry({ name, size, mode: 0o600 }) as unknown as Writable);
  try {
    const result = await fill((entry) => put({ ...entry, chunks: hashed(hash, entry) }));
    await put(jsonEntry(CHECKSUM, JSON.stringify({ sha256: hash.digest('hex') })));
    tar.finalize();
    await written;
    return result;
  } catch (error) {
    // If the disk failed, `fill` only saw a closed stream, so report the disk's error instead.
    const cause = failure?.syscall ? failure : error;
    tar.destroy();
    await settled;
    throw cause;
  }
}

/** Writes an archive. `file` appears only once it is complete. */
export async function writeArchive<R>(
  file: string,
  fill: (add: AddEntry) => Promise<R>
): Promise<{ result: R; bytes: number }> {
  const cannotWrite = (error: Error): never => {
    throw unusable(file, 'write', error);
  };
  const partial = `${file}.${randomBytes(4).toString('hex')}.partial`;
  const handle = await open(partial, 'wx', 0o600).catch(cannotWrite);
  try {
    const result = await packInto((chunk) => handle.appendFile(chunk), fill);
    await handle.sync();
    const { size } = await handle.stat();
    await handle.close();
    await rename(partial, file).catch(cannotWrite);
    return { result, bytes: size };
  } catch (error) {
    await handle.close();
    await rm(partial, { force: true });
    throw error;
  }
}

export async function readJson({ name, size, chunks }: ArchiveEntry): Promise<unknown> {
  if (size > MAX_PART_BYTES) throw damaged(`${name} is too large`);
  const buffers: Buffer[] = [];
  for await (const chunk of chunks) buffers.push(chunk);
  try {
    return JSON.parse(Buffer.concat(buffers).toString());
  } catch {
    throw damaged(`${name} is not JSON`);
  }
}

/** The entries of an archive, in order. It throws after the last one if the checksum is wrong. */
export async function* readArchive(file: string): AsyncGenerator<ArchiveEntry> {
  const handle = await open(file).catch((error: Error) => {
    throw unusable(file, 'read', error);
  });
  const tar = extract();
  const read = pipeline(handle.createReadStream(), createGunzip(), tar as unknown as Writable);
  const settled = read.catch(() => undefined);
  const explained = (cause: unknown): Error => {
    const error = cause as NodeJS.ErrnoException;
    if (refusalCodeOf(error)) return error;
    return error.syscall
      ? unusable(file, 'read', error)
      : damaged(`it is cut short, or not an archive at all (${error.message})`);
  };
  async function* explaining(chunks: AsyncIterable<unknown>): AsyncGenerator<Buffer> {
    try {
      yield* chunks as AsyncIterable<Buffer>;
    } catch (error) {
      throw explained(error);
    }
  }

  const hash = createHash('sha256');
  let verified = false;
  try {
    for await (const source of tar) {
      const { name, size, type } = source.header;
      if (verified || type !== 'file')
        throw damaged(`${JSON.stringify(name)} does not belong in it`);
      const entry = { name, size, chunks: explaining(source) };
      if (name === CHECKSUM) {
        const checksum = await readJson(entry);
        verified = isRecord(checksum) && checksum.sha256 === hash.digest('hex');
        if (!verified) throw damaged('its contents do not match its checksum');
        continue;
      }
      const chunks = hashed(hash, entry);
      yield { name, size, chunks };
      while (!(await chunks.next()).done);
    }
    await read;
    if (!verified) throw damaged('it ends before its checksum');
  } catch (error) {
    throw explained(error);
  } finally {
    tar.destroy();
    await settled;
  }
}
