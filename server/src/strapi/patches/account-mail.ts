import { internals } from '../host/host';
import { patch } from './patch';
import { service } from './places';

const RESET_PAGE = '/reset-password';

/** The path that an email's link leads to, without the origin of the app or of its front end. */
function pageOf({ URL: url, CODE }: any): string {
  if (CODE)
    return `${internals().config.get('api.rest.prefix', '/api').replace(/\/$/, '')}/auth/email-confirmation`;
  if (!url || !URL.canParse(url)) return RESET_PAGE;
  const { pathname, search, hash } = new URL(url);
  return pathname + search + hash;
}

/**
 * Points the link in a password reset or confirmation email to the site that `siteFor` returns, if
 * any.
 */
export function patchAccountMail(siteFor: (user: number) => Promise<string | null>): void {
  patch(
    service('plugin::users-permissions.users-permissions'),
    'template',
    (original, layout, data) => {
      // Only these two emails get a promise: Strapi awaits the result for them, and other callers
      // may not.
      if (!data?.USER?.id || !(data.TOKEN || data.CODE) || !('URL' in data))
        return original(layout, data);
      return siteFor(Number(data.USER.id)).then((site) =>
        original(layout, site ? { ...data, URL: site + pageOf(data) } : data)
      );
    }
  );
}
