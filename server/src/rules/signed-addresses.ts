import { createHmac, timingSafeEqual } from 'node:crypto';

import { deepCopy, isPlain, isRecord, stringsIn } from './collections';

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

/** Another service's signature can look the same, so a text without a file's address is left alone. */
export const withoutSignatures = (text: string): string =>
  text.includes('/uploads/')
    ? text.replace(IN_ADDRESS, (_signature, first?: string, next?: string) =>
        next ? (first ?? next) : ''
      )
    : text;

/** The stored name in the `url` of a file of the local provider. */
export const nameInUrl = (url: unknown): string | undefined =>
  typeof url === 'string' && url.startsWith('/uploads/')
    ? withoutSignatures(url).split('/').pop()
    : undefined;

/** A copy of a text or of JSON, with `change` applied to each string, however deep it is. */
export function mapStrings(value: unknown, change: (text: string) => string): unknown {
  const root = deepCopy({ value });
  const holders = new Set<object>([root]);
  for (const holder of holders as Set<Record<string, unknown>>) {
    for (const [key, item] of Object.entries(holder)) {
      if (typeof item === 'string') holder[key] = change(item);
      else if (Array.isArray(item) || (isRecord(item) && isPlain(item)))
        holders.add(item as object);
    }
  }
  return root.value;
}

export const hasSignature = (value: unknown): boolean =>
  stringsIn(value).some((text) => text !== withoutSignatures(text));

/** The names, without extensions, of the local files whose addresses a text or JSON holds. */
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
  mapStrings(value, (signed) => {
    const text = withoutSignatures(signed);
    let [result, done] = ['', 0];
    for (const { 0: address, 1: stem, index } of text.matchAll(ADDRESS)) {
      const ext = extOf(stem);
      if (ext === undefined || index < done) continue;
      const start = index + address.length;
      const [stored, written] = extensionAt(text.slice(start, start + 1000), ext);
      const end = start + written.length;
      const goesOn = text[end] === '?';
      result += `${text.slice(done, end)}?signature=${sign(stem + stored)}${goesOn ? '&' : ''}`;
      done = end + Number(goesOn);
    }
    return result + text.slice(done);
  });

/** Ends before the brackets, quotes and punctuation that a text puts around a URL. */
const URL_IN_TEXT = /https?:\/\/(?:(?!&(?:quot|lt|gt|nbsp);)[^\s"'`<>()[\]{}|\\,#])*[a-z\d=/-]/gi;

export const urlsIn = (text: string): string[] => text.match(URL_IN_TEXT) ?? [];

export const hasQuery = (url: string): boolean => url.includes('?');

export const withoutQuery = (url: string): string => url.split('?')[0];

/** `replacement` gets each URL without its query, and gives the whole new URL, or none to leave it. */
export const replaceUrls = (
  text: string,
  replacement: (url: string) => string | undefined
): string => text.replace(URL_IN_TEXT, (url) => replacement(withoutQuery(url)) ?? url);
