import { createHmac, timingSafeEqual } from 'node:crypto';

import { isRecord } from './collections';

const LIFETIME_SECONDS = 15 * 60;

// One parameter, so that an editor that writes `&` as `&amp;` cannot take a signature apart.
const SIGNATURE = /^(\d{1,12})\.([0-9a-f]{64})$/;
const IN_ADDRESS = /(?:(\?)|&(?:amp;)?)signature=\d{1,12}\.[0-9a-f]{64}(&(?:amp;)?)?/g;

/** Each finds the way to a stored name, the name, and the `?` after it. Punctuation ends no address. */
const ADDRESS = {
  prose: /(\/uploads\/(?:[\w-]+\/)?)([^\s"'`<>()[\]*?#/\\]*[^\s"'`<>()[\]*?#/\\.,;:!])(\?)?/g,
  url: /(\/uploads\/(?:[\w-]+\/)?)([^?#/]+)(\?)?/g,
};

type Form = keyof typeof ADDRESS;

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

function decoded(name: string): string {
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}

/** A copy of a rich text or of blocks, with `change` applied wherever an address can lead somewhere. */
export function mapAddresses(
  value: unknown,
  change: (text: string, form: Form) => string
): unknown {
  if (typeof value === 'string') return change(value, 'prose');
  const inside = (item: unknown, key?: string): unknown => {
    if (Array.isArray(item)) return item.map((inner) => inside(inner));
    if (!isRecord(item))
      return key === 'url' && typeof item === 'string' ? change(item, 'url') : item;
    return Object.fromEntries(Object.entries(item).map(([k, inner]) => [k, inside(inner, k)]));
  };
  return inside(value);
}

/** `sign` gives the signature for a stored name, or none to leave its address as it is. */
export const withSignatures = (
  value: unknown,
  sign: (name: string) => string | undefined
): unknown =>
  mapAddresses(value, (text, form) =>
    withoutSignatures(text).replace(
      ADDRESS[form],
      (address, way: string, name: string, query?: string) => {
        const signature = sign(decoded(name));
        return signature ? `${way}${name}?signature=${signature}${query ? '&' : ''}` : address;
      }
    )
  );

/** The stored names of the local files that a rich text or blocks have the addresses of. */
export function namesInText(value: unknown): string[] {
  const names: string[] = [];
  withSignatures(value, (name) => void names.push(name));
  return names;
}
