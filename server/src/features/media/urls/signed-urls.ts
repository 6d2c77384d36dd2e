import { createHmac, timingSafeEqual } from 'node:crypto';

import { deepCopy, isPlain, isRecord } from '../../../common/collections';
import { anyFormOf, encodedLike, unescaped } from './escapes';

const LIFETIME_SECONDS = 15 * 60;

/** The expiry is rounded up to this, so that a URL stays the same and a browser can cache it. */
const STEP_SECONDS = 5 * 60;

// One parameter, so that an editor that writes `&` as `&amp;` cannot take a signature apart.
// Code that expects an unsigned URL may add a query of its own, with a second `?`.
const SIGNATURE = /^(\d{1,12})\.([0-9a-f]{64})(?:$|\?)/;
const [QUERY, AND, EQUALS, DOT, SLASH] = [...'?&=./'].map(anyFormOf);
const SIGNATURE_IN_URL = new RegExp(
  String.raw`(?:(${QUERY})|${AND})signature${EQUALS}\d{1,12}${DOT}[0-9a-f]{64}(${AND})?`,
  'gi'
);
const NAME = String.raw`(?:[a-z\d]|${anyFormOf('_')}|${anyFormOf('-')}){1,255}`;
/**
 * Matches a local file's URL up to the extension. Only the file's row can tell where the extension
 * ends and the following text begins.
 */
const FILE_URL = new RegExp(
  String.raw`${SLASH}uploads${SLASH}(?:${NAME}${SLASH})?(${NAME})(?:\\{1,4}(?=\.))?`,
  'gi'
);

const digest = (key: string, name: string, expires: string): Buffer =>
  createHmac('sha256', key).update(`tenancy file\n${expires}\n${name}`).digest();

/** Signs the file that is stored under this name. `now` is in milliseconds. */
export function signatureFor(key: string, name: string, now: number): string {
  const expires = String(Math.ceil(now / 1000 / STEP_SECONDS) * STEP_SECONDS + LIFETIME_SECONDS);
  return `${expires}.${digest(key, name, expires).toString('hex')}`;
}

/** How many more seconds a signature is valid, or 0 if it is not a signature of this file. */
export function secondsLeft(key: string, name: string, signature: string, now: number): number {
  const [, expires, hex] = SIGNATURE.exec(signature) ?? [];
  if (!hex || !timingSafeEqual(Buffer.from(hex, 'hex'), digest(key, name, expires))) return 0;
  return Math.max(0, Number(expires) - Math.floor(now / 1000));
}

/** Another service's signature can look the same, so a text without a file's URL is left alone. */
export const withoutSignatures = (text: string): string =>
  text.includes('uploads') && unescaped(text).includes('/uploads/')
    ? text.replace(SIGNATURE_IN_URL, (signature, first: string | undefined, next = '') => {
        // After a file's URL inside another URL, a plain `&` belongs to the outer URL.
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

/**
 * A copy of a text or of JSON, with `change` applied to each string and key, however deep it is.
 */
export function mapStrings(value: unknown, change: (text: string) => string): unknown {
  const root = deepCopy([value]);
  const containers = new Set<object>([root]);
  for (const container of containers as Set<Record<string, unknown>>) {
    const entries = Object.entries(container);
    const hasKeys = !Array.isArray(container);
    // All keys are deleted and set again, which keeps their order.
    if (hasKeys) for (const [key] of entries) delete container[key];
    for (const [key, item] of entries) {
      if (Array.isArray(item) || isJsonObject(item)) containers.add(item);
      // An assignment to the key `__proto__` would set the prototype.
      Object.defineProperty(container, hasKeys ? change(key) : key, {
        value: typeof item === 'string' ? change(item) : item,
        configurable: true,
        enumerable: true,
        writable: true,
      });
    }
  }
  return root[0];
}

/** Whether a string or a key of a text or of JSON passes the test. */
function someText(value: unknown, test: (text: string) => boolean): boolean {
  const containers = new Set<object>([[value]]);
  for (const container of containers) {
    if (isJsonObject(container) && Object.keys(container).some(test)) return true;
    for (const item of Object.values(container)) {
      if (typeof item === 'string' && test(item)) return true;
      if (typeof item === 'object' && item !== null && !(item instanceof Date))
        containers.add(item);
    }
  }
  return false;
}

/** The strings and keys of a text or of JSON. */
export function textsIn(value: unknown): string[] {
  const texts = new Set<string>();
  someText(value, (text) => {
    texts.add(text);
    return false;
  });
  return [...texts];
}

/** False if no string or key in the value, however deep, can contain a local file's URL. */
export const mentionsUploads = (value: unknown): boolean =>
  someText(value, (text) => /uploads/i.test(text));

export const hasSignature = (value: unknown): boolean =>
  someText(value, (text) => text !== withoutSignatures(text));

/** The names, without extensions, of the local files whose URLs are in a text or in JSON. */
export const stemsIn = (value: unknown): string[] =>
  textsIn(value).flatMap((text) => [...text.matchAll(FILE_URL)].map(([, stem]) => unescaped(stem)));

/**
 * The extension at the start of `rest`, as stored and as written in the text. A format's extension
 * may differ from the file's `ext`.
 */
function extensionAt(rest: string, ext: string): [stored: string, written: string] {
  const encoded = new URL(`http://host/a${ext}`).pathname.slice(2);
  const written = [ext, encoded].find((form) => form !== '' && rest.startsWith(form));
  const [other = ''] = /^\.[a-z\d]+/i.exec(rest) ?? [];
  return written && written.length >= other.length ? [ext, written] : [other, other];
}

/**
 * Signs the local file URLs in a text or in JSON. `extOf` returns the extension for a name without
 * one, or undefined to leave that file's URLs unsigned.
 */
export const withSignatures = (
  value: unknown,
  extOf: (stem: string) => string | undefined,
  sign: (name: string) => string
): unknown =>
  mapStrings(value, (signed) => {
    const text = withoutSignatures(signed);
    let [result, done] = ['', 0];
    for (const { 0: url, 1: name, index } of text.matchAll(FILE_URL)) {
      const stem = unescaped(name);
      const ext = extOf(stem);
      if (ext === undefined || index < done) continue;
      const start = index + url.length;
      const [stored, written] = extensionAt(text.slice(start, start + 1000), ext);
      const end = start + written.length;
      const [query, equals, and] = [...'?=&'].map((mark) => encodedLike(url, mark));
      const goesOn = text.startsWith(query, end);
      result += `${text.slice(done, end)}${query}signature${equals}${sign(stem + stored)}${goesOn ? and : ''}`;
      done = goesOn ? end + query.length : end;
    }
    return result + text.slice(done);
  });

/** Matches a URL without the brackets, quotes and punctuation that a text puts around it. */
const URL_IN_TEXT = /https?:\/\/(?:(?!&(?:quot|lt|gt|nbsp);)[^\s"'`<>()[\]{}|\\,#])*[a-z\d=/-]/gi;

export const urlsIn = (text: string): string[] => text.match(URL_IN_TEXT) ?? [];

export const hasQuery = (url: string): boolean => url.includes('?');

export const withoutQuery = (url: string): string => url.split('?')[0];

/**
 * `replacement` gets each URL without its query, and returns the whole new URL, or undefined to
 * keep it.
 */
export const replaceUrls = (
  text: string,
  replacement: (url: string) => string | undefined
): string => text.replace(URL_IN_TEXT, (url) => replacement(withoutQuery(url)) ?? url);
