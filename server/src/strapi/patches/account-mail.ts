import { internals } from '../host/host';
import { patch } from './patch';
import { service } from './places';

const RESET_PAGE = '/reset-password';

/** The page that a link leads to, without the address of the app or of its one front end. */
function pageOf({ URL: url, CODE }: any): string {
  if (CODE)
    return `${internals().config.get('api.rest.prefix', '/api').replace(/\/$/, '')}/auth/email-confirmation`;
  if (!url || !URL.canParse(url)) return RESET_PAGE;
  const { pathname, search, hash } = new URL(url);
  return pathname + search + hash;
}

/** Moves the link of a password reset or a confirmation to the site that `siteFor` gives, if any. */
export function hookAccountMail(siteFor: (user: number) => Promise<string | null>): void {
  patch(
    service('plugin::users-permissions.users-permissions'),
    'template',
    (original, layout, data) => {
      // Strapi awaits the result for these two mails. Others' callers may not.
      if (!data?.USER?.id || !(data.TOKEN || data.CODE) || !('URL' in data))
        return original(layout, data);
      return siteFor(Number(data.USER.id)).then((site) =>
        original(layout, site ? { ...data, URL: site + pageOf(data) } : data)
      );
    }
  );
}
