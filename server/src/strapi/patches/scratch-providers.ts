import type { Core } from '@strapi/strapi';

import { PLUGIN_ID } from '../../common/uids';

/**
 * Keeps the app's own bootstrap and lifecycles from storing or deleting files, and from sending
 * mail.
 */
export function cutOffProviders(strapi: Core.Strapi): void {
  const nothing = async (): Promise<void> => undefined;
  const standIns = {
    email: { send: nothing },
    upload: {
      upload: async (file: { url?: string; hash: string }) =>
        void (file.url = `/uploads/${file.hash}`),
      delete: nothing,
      checkFileSize: nothing,
      isPrivate: () => false,
      getSignedUrl: async (file: unknown) => file,
    },
  };
  for (const [name, provider] of Object.entries(standIns)) {
    const plugin = strapi.plugin(name);
    if (plugin)
      Object.defineProperty(plugin, 'provider', { get: () => provider, set: () => undefined });
  }
  // The rate limit's store may be the one that production uses. Row-level security is off because a
  // scratch database need not be PostgreSQL, and its policies would hide leaks in the plugin's
  // conditions.
  for (const key of ['limits', 'rateLimit', 'rowSecurity'])
    strapi.config.set(`plugin::${PLUGIN_ID}.${key}`, undefined);
}
