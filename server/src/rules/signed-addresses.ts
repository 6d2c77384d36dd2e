import { createHmac, timingSafeEqual } from 'node:crypto';

import { isRecord } from './collections';

const LIFETIME_SECONDS = 15 * 60;

// One parameter, so that an editor that writes `&` as `&amp;` cannot take a signature apart.
const SIGNATURE = /^(\d{1,12})\.([0-9a-f]{64})$/;
const IN_ADDRESS = /(\?|&(?:amp;)?)signature=\d{1,12}\.[0-9a-f]{64}(&(?:amp;)?(?=\w+=))?/g;
const ADDRESS = /\/uploads\/(?:[\w-]+\/)?([\w-]+(?:\.[\w-]+)*)(\?[\w=&;%.-]*\w)?/g;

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
  text.replace(IN_ADDRESS, (_signature, before: string, after?: string) => (after ? before : ''));

/** The stored name in the `url` of a file of the local provider. */
export const nameInUrl = (url: unknown): string | undefined =>
  typeof url === 'string' && url.startsWith('/uploads/')
    ? withoutSignatures(url).split('/').pop()
    : undefined;

/** The stored names of the local files that a text has the addresses of. */
export const namesInText = (text: string): string[] =>
  [...text.matchAll(ADDRESS)].map(([, name]) => name);

/** `sign` gives the signature for a stored name, or none to leave its address as it is. */
export const withSignatures = (text: string, sign: (name: string) => string | undefined): string =>
  withoutSignatures(text).replace(ADDRESS, (address, name: string, query?: string) => {
    const signature = sign(name);
    return signature ? `${address}${query ? '&' : '?'}signature=${signature}` : address;
  });

/** A copy of a rich text or of blocks, with `change` applied wherever an address can lead somewhere. */
export function mapAddresses(value: unknown, change: (text: string) => string): unknown {
  if (typeof value === 'string') return change(value);
  const inside = (item: unknown, key?: string): unknown => {
    if (Array.isArray(item)) return item.map((inner) => inside(inner));
    if (isRecord(item))
      return Object.fromEntries(Object.entries(item).map(([k, inner]) => [k, inside(inner, k)]));
    return key === 'url' && typeof item === 'string' ? change(item) : item;
  };
  return inside(value);
}
