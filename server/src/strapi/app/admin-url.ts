import { host } from '../host/host';

/**
 * The URL of a page in the admin panel. `origin` is where the caller's browser loaded the panel
 * from, and is used if `server.url` is not set. Never pass it for a link that is sent to others.
 */
export function adminUrl(path: string, origin?: string): string {
  const configured = host().config.get<string>('admin.url');
  const absolute = host().config.get<string>('admin.absoluteUrl');
  return (origin && configured.startsWith('/') ? origin + configured : absolute) + path;
}

/** The app's own URL without a slash at its end, or an empty text if `server.url` has no host. */
export function serverUrl(): string {
  const url = host().config.get<string>('server.url', '');
  return /^https?:\/\//.test(url) ? url.replace(/\/$/, '') : '';
}
