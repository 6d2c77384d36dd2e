import { createHmac, timingSafeEqual } from 'node:crypto';

import { isRecord, stringsIn } from './collections';

const LIFETIME_SECONDS = 15 * 60;

// One parameter, so that an editor that writes `&` as `&amp;` cannot take a signature apart.
const SIGNATURE = /^(\d{1,12})\.([0-9a-f]{64})$/;
const IN_ADDRESS = /(?:(\?)|&(?:amp;)?)signature=\d{1,12}\.[0-9a-f]{64}(&amp;|&(?!#?\w+;))?/g;
/** Up to the extension, whose end only the file's row can tell from the text that follows. */
const ADDRESS = /\/uploads\/(?:[\w-]+\/)?([\w-]+)/g;

const digest = (key: string, name: string, expires: string): Buffer =>
  createHmac('sha256', key).update(`tenancy file\n${expires}\n${name}`).digest();

/** For the stored file of this name. `now` is in milliseconds. */
export function signatureFor(key: string, name: string, now: number): string {
  const expires = String(Math.floor(now / 1000) + LIFETIME_SECONDS);
  return `${expires}.${digest(key, name, expires).toString('hex')}`;
}

/** For how many more seconds a signature opens the file: none if it is not the file's. */
export function secondsLeft(key: string, name: string, signature: string, now: number): number {
  const [, expires, hex] = SIGNATURE.exec(signature) ?? [];
  if (!hex || !timingSafeEqual(Buffer.from(hex, 'hex'), digest(key, name, expires))) return 0;
  return Math.max(0, Number(expires) - Math.floor(now / 1000));
}

export const withoutSignatures = (text: string): string =>
  text.replace(IN_ADDRESS, (_signature, first?: string, next?: string) =>
    next ? (first ?? next) : ''
  );

/** The stored name in the `url` of a file of the local provider. */
export const nameInUrl = (url: unknown): string | undefined =>
  typeof url === 'string' && url.startsWith('/uploads/')
    ? withoutSignatures(url).split('/').pop()
    : undefined;

/** A copy of a rich text or of blocks, with `change` applied wherever an address can lead somewhere. */
export function mapAddresses(value: unknown, change: (text: string) => string): unknown {
  if (typeof value === 'string') return change(value);
  const inside = (item: unknown, key?: string): unknown => {
    if (Array.isArray(item)) return item.map((inner) => inside(inner));
    if (!isRecord(item)) return key === 'url' && typeof item === 'string' ? change(item) : item;
    return Object.fromEntries(Object.entries(item).map(([k, inner]) => [k, inside(inner, k)]));
  };
  return inside(value);
}

export const hasSignature = (value: unknown): boolean =>
  stringsIn(value).some((text) => text !== withoutSignatures(text));

/** The names, without extensions, of the local files that a rich text or blocks have the addresses of. */
export const stemsIn = (value: unknown): string[] =>
  stringsIn(value).flatMap((text) => [...text.matchAll(ADDRESS)].map(([, stem]) => stem));

/** The extension at the start of `rest`, as it is stored and as it is written. A format may have another. */
function extensionAt(rest: string, ext: string): [stored: string, written: string] {
  const encoded = new URL(`http://host/a${ext}`).pathname.slice(2);
  const written = [ext, encoded].find((form) => form !== '' && rest.startsWith(form));
  const [other = ''] = /^\.[a-z\d]+/i.exec(rest) ?? [];
  return written && written.length >= other.length ? [ext, written] : [other, other];
}

/** `extOf` gives the extension of the file of a stem, or none to leave its addresses as they are. */
export const withSignatures = (
  value: unknown,
  extOf: (stem: string) => string | undefined,
  sign: (name: string) => string
): unknown =>
  mapAddresses(value, (signed) => {
    const text = withoutSignatures(signed);
    let [result, done] = ['', 0];
    for (const { 0: address, 1: stem, index } of text.matchAll(ADDRESS)) {
      const ext = extOf(stem);
      if (ext === undefined || index < done) continue;
      const start = index + address.length;
      const [stored, written] = extensionAt(text.slice(start, start + 1000), ext);
      const end = start + written.length;
      const hasQuery = text[end] === '?';
      result += `${text.slice(done, end)}?signature=${sign(stem + stored)}${hasQuery ? '&' : ''}`;
      done = end + Number(hasQuery);
    }
    return result + text.slice(done);
  });
