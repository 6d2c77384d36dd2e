import { host } from '../host/host';

/**
 * The address of a page in the admin panel. `origin` is where the caller's own browser has the
 * panel, and stands in for an unset `server.url`. Never pass it for a link that goes to others.
 */
export function adminUrl(path: string, origin?: string): string {
  const configured = host().config.get<string>('admin.url');
  const absolute = host().config.get<string>('admin.absoluteUrl');
  return (origin && configured.startsWith('/') ? origin + configured : absolute) + path;
}
