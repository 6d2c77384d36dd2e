import { createRequire } from 'node:module';
import { join } from 'node:path';

import { host, internals } from '../host/host';

/** Resolves each name from the one before it, beginning at the app's Strapi. */
export const resolveAsStrapi = (...chain: string[]): string =>
  ['@strapi/strapi', ...chain].reduce(
    (from, name) => createRequire(from).resolve(name),
    join(host().dirs.app.root, 'package.json')
  );

/** The copy of a package that Strapi's core uses. A package manager may give the plugin another. */
export function requireAsCore(...chain: string[]): any {
  const file = resolveAsStrapi('@strapi/core', ...chain);
  return createRequire(file)(file);
}

/** Named as well, because an app may load a patched copy under another package name. */
const OWN = [
  ...['admin', 'core', 'content-manager', 'content-type-builder', 'content-releases', 'email'],
  ...['i18n', 'review-workflows', 'upload', 'users-permissions'],
];

/** Whether a plugin is Strapi's, as opposed to the app's or a third party's. */
export function isStrapisOwn(plugin: string | undefined): boolean {
  if (plugin === undefined) return false;
  const { info, packageInfo } = internals().config.get('enabledPlugins')?.[plugin] ?? {};
  return OWN.includes(plugin) || /^@strapi\//.test(info?.packageName ?? packageInfo?.name ?? '');
}

export const isStrapisType = (uid: string): boolean =>
  /^(admin|strapi)::/.test(uid) || isStrapisOwn(/^plugin::([^.]+)/.exec(uid)?.[1]);
