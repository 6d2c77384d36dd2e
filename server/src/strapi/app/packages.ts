import { internals } from '../host/host';

/** Strapi's plugins by name, because an app may load a modified copy under another package name. */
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
