import { createHmac, timingSafeEqual } from 'node:crypto';

import { deepCopy, isPlain, isRecord } from '../../../common/collections';
import { anyFormOf, encodedLike, unescaped } from './escapes';

const LIFETIME_SECONDS = 15 * 60;

// One parameter, so that an editor that writes `&` as `&amp;` cannot take a signature apart.
// Code that expects a plain address may add a query of its own, with a second `?`.
const SIGNATURE = /^(\d{1,12})\.([0-9a-f]{64})(?:$|\?)/;
const [QUERY, AND, EQUALS, DOT, SLASH] = [...'?&=./'].map(anyFormOf);
const IN_ADDRESS = new RegExp(
  String.raw`(?:(${QUERY})|${AND})signature${EQUALS}\d{1,12}${DOT}[0-9a-f]{64}(${AND})?`,
  'gi'
);
const NAME = String.raw`(?:[a-z\d]|${anyFormOf('_')}|${anyFormOf('-')}){1,255}`;
/** Up to the extension, whose end only the file's row can tell from the text that follows. */
const ADDRESS = new RegExp(
  String.raw`${SLASH}uploads${SLASH}(?:${NAME}${SLASH})?(${NAME})(?:\\{1,4}(?=\.))?`,
  'gi'
);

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
  text.includes('uploads') && unescaped(text).includes('/uploads/')
    ? text.replace(IN_ADDRESS, (signature, first: string | undefined, next = '') => {
        // After an address inside another URL, a plain `&` belongs to the outer one.
        const goesOn = next && encodedLike(next, '&') === encodedLike(signature, '&');
        return goesOn ? (first ?? next) : next;
      })
    : text;

/** The stored name in the `url` of a file of the local provider. */
export const nameInUrl = (url: unknown): string | undefined =>
  typeof url === 'string' && url.startsWith('/uploads/')
    ? withoutSignatures(url).split('/').pop()
    : undefined;

const isJsonObject = (value: unknown): value is Record<string, unknown> =>
  isRecord(value) && isPlain(value);

/** A copy of a text or of JSON, with `change` applied to each string and key, however deep it is. */
export function mapStrings(value: unknown, change: (text: string) => string): unknown {
  const root = deepCopy([value]);
  const holders = new Set<object>([root]);
  for (const holder of holders as Set<Record<string, unknown>>) {
    const entries = Object.entries(holder);
    const hasKeys = !Array.isArray(holder);
    // All keys are set anew, which keeps their order.
    if (hasKeys) for (const [key] of entries) delete holder[key];
    for (const [key, item] of entries) {
      if (Array.isArray(item) || isJsonObject(item)) holders.add(item);
      // An assignment would take the key `__proto__` for the prototype.
      Object.defineProperty(holder, hasKeys ? change(key) : key, {
        value: typeof item === 'string' ? change(item) : item,
        configurable: true,
        enumerable: true,
        writable: true,
      });
    }
  }
  return root[0];
}

/** The strings and keys of a text or of JSON. */
export function textsIn(value: unknown): string[] {
  const seen = new Set([value]);
  for (const item of seen) {
    if (isJsonObject(item)) for (const key of Object.keys(item)) seen.add(key);
    if (typeof item === 'object' && item !== null)
      for (const inner of Object.values(item)) seen.add(inner);
  }
  return [...seen].filter((item) => typeof item === 'string');
}

export const hasSignature = (value: unknown): boolean =>
  textsIn(value).some((text) => text !== withoutSignatures(text));

/** The names, without extensions, of the local files whose addresses a text or JSON holds. */
export const stemsIn = (value: unknown): string[] =>
  textsIn(value).flatMap((text) => [...text.matchAll(ADDRESS)].map(([, stem]) => unescaped(stem)));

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
    for (const { 0: address, 1: name, index } of text.matchAll(ADDRESS)) {
      const stem = unescaped(name);
      const ext = extOf(stem);
      if (ext === undefined || index < done) continue;
      const start = index + address.length;
      const [stored, written] = extensionAt(text.slice(start, start + 1000), ext);
      const end = start + written.length;
      const [query, equals, and] = [...'?=&'].map((mark) => encodedLike(address, mark));
      const goesOn = text.startsWith(query, end);
      result += `${text.slice(done, end)}${query}signature${equals}${sign(stem + stored)}${goesOn ? and : ''}`;
      done = goesOn ? end + query.length : end;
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
