import { createRequire } from 'node:module';
import { join } from 'node:path';

import type * as StrapiUtils from '@strapi/utils';

import { type RefusalCode, REFUSALS } from '../../rules/refusals';
import { host } from './host';

/**
 * Strapi recognizes errors with `instanceof`, so they must come from the copy of a package that
 * its core uses. A package manager is free to give the plugin another copy.
 */
function requireAsCore(...chain: string[]): any {
  let from = join(host().dirs.app.root, 'package.json');
  for (const name of ['@strapi/strapi', '@strapi/core', ...chain.slice(0, -1)]) {
    from = createRequire(from).resolve(name);
  }
  return createRequire(from)(chain[chain.length - 1]);
}

let utils: typeof StrapiUtils | undefined;

export const strapiUtils = (): typeof StrapiUtils => (utils ??= requireAsCore('@strapi/utils'));

/** The error to throw for a refusal. Its code arrives as `error.details.code`. */
export function refusal(code: RefusalCode, message: string, extra: object = {}): Error {
  const { errors } = strapiUtils();
  const details = { code, ...extra };
  const status: number = REFUSALS[code];
  if (status === 400) return new errors.ValidationError(message, details);
  // Strapi replaces the message of every other kind of 403 with "Forbidden".
  if (status === 403) return new errors.PolicyError(message, details);
  if (status === 404) return new errors.NotFoundError(message, details);
  const createError = requireAsCore('@strapi/utils', 'http-errors');
  return createError(status, message, { details, expose: true });
}

export const refusalCodeOf = (error: unknown): RefusalCode | undefined => {
  const code = (error as any)?.details?.code;
  return code in REFUSALS ? code : undefined;
};
