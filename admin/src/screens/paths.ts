import { PLUGIN_ID } from '../plugin-id';

export const ORGANIZATIONS_PAGE = `/plugins/${PLUGIN_ID}`;
export const ACCEPT_PAGE = `${ORGANIZATIONS_PAGE}/accept`;
export const ISOLATION_PAGE = `/settings/${PLUGIN_ID}/isolation`;

export const pageOfOrganization = (documentId: string): string =>
  `${ORGANIZATIONS_PAGE}/organizations/${encodeURIComponent(documentId)}`;

/** The admin panel's base URL: the browser's URL without the router's `pathname`. */
export const panelUrl = (pathname: string): string =>
  window.location.origin + window.location.pathname.slice(0, -pathname.length);
