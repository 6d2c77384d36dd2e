import { createRequire } from 'node:module';
import { join } from 'node:path';

import { host } from './host';

/** Resolves each name from the one before it, beginning at the app's Strapi. */
const resolveAsStrapi = (...chain: string[]): string =>
  ['@strapi/strapi', ...chain].reduce(
    (from, name) => createRequire(from).resolve(name),
    join(host().dirs.app.root, 'package.json')
  );

/** The copy of a package that Strapi's core uses. A package manager may give the plugin another. */
export function requireAsCore(...chain: string[]): any {
  const file = resolveAsStrapi('@strapi/core', ...chain);
  return createRequire(file)(file);
}
