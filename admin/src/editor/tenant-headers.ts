import { getFetchClient } from '@strapi/strapi/admin';

import { type EditorSession, SESSION_URL } from './api';
import { askForOwner } from './owner-question';
import { keepingForm } from './refused-input';
import { setTabChoice, tabChoice } from './tab-choice';

const TENANT_HEADER = 'X-Tenant-ID';

export const backendUrl = (): string =>
  (window as unknown as { strapi: { backendURL: string } }).strapi.backendURL;

function isBackend(address: string | URL): boolean {
  const [url, backend] = [address, backendUrl() || '/'].map(
    (part) => new URL(part, window.location.href)
  );
  return url.origin === backend.origin && url.pathname.startsWith(backend.pathname);
}

const isContentRoute = (address: string | URL): boolean =>
  /(?<!\/api)\/(content-manager|upload)(\/|\?|$)/.test(String(address));

/**
 * Under "All organizations", this header tells the server which entry is open. That entry's
 * organization then applies to relation pickers, uid checks, and anything created from the entry.
 */
function entryHeader(address: string | URL): Array<[string, string]> {
  const [, entry] =
    /\/content-manager\/(?:collection|single)-types\/([\w:.-]+(?:\/\w+)?)/.exec(
      window.location.pathname.replace('/clone/', '/')
    ) ?? [];
  return entry && isContentRoute(address) ? [['X-Tenant-Entry', entry]] : [];
}

const headersOf = (organization: string, userGroup?: string): Array<[string, string]> =>
  userGroup
    ? [
        [TENANT_HEADER, organization],
        ['X-Tenant-Group', userGroup],
      ]
    : [[TENANT_HEADER, organization]];

/** A request that already selects an organization keeps it. */
function headersFor(address: string | URL, own: Headers): Array<[string, string]> {
  const { organization, userGroup, viewAs } = tabChoice();
  if (!isBackend(address)) return [];
  const view: Array<[string, string]> = viewAs ? [['X-Tenant-View-As', viewAs]] : [];
  if (own.has(TENANT_HEADER)) return view;
  return organization ? [...headersOf(organization, userGroup), ...view] : entryHeader(address);
}

/**
 * If the server refused a create because no organization was selected, asks staff to choose one,
 * and returns the headers for it.
 */
async function ownerAskedFor(response: Response): Promise<Array<[string, string]> | undefined> {
  const answer = await response
    .clone()
    .json()
    .catch(() => undefined);
  const { code, contentType } = answer?.error?.details ?? {};
  const organization = code === 'ORGANIZATION_REQUIRED' && contentType && (await askForOwner());
  if (!organization) return undefined;
  const { data } = await getFetchClient().get<{ data: EditorSession }>(SESSION_URL, {
    headers: { [TENANT_HEADER]: organization },
  });
  return headersOf(organization, data.data.userGroup?.documentId);
}

function hookFetch(): void {
  const original = window.fetch;
  window.fetch = async (input, init) => {
    const request = input instanceof Request ? input : undefined;
    const address = request?.url ?? (input as string | URL);
    const own = new Headers(init?.headers ?? request?.headers);
    const sendWith = (added: Array<[string, string]>): Promise<Response> => {
      const headers = new Headers(own);
      for (const [name, value] of added) headers.set(name, value);
      return original(input, added.length > 0 ? { ...init, headers } : init);
    };
    const response = await sendWith(headersFor(address, own));
    // A view ends with the session in which it began.
    if (/\/admin\/log(in|out)$/.test(String(address))) setTabChoice({ viewAs: undefined });
    if (!isBackend(address) || !isContentRoute(address)) return response;
    if ([403, 404].includes(response.status) && String(address).includes('/content-manager/'))
      return keepingForm(response, init?.method ?? request?.method);
    // Resending keeps what the user typed. A Request is not resent: its body can be read only once.
    const owner = response.status === 400 && !request && (await ownerAskedFor(response));
    return owner ? sendWith(owner) : response;
  };
}

/** The media library uploads with XMLHttpRequest, for its progress bars. */
function hookXhr(): void {
  const opened = new WeakMap<XMLHttpRequest, { address: string | URL; headers: Headers }>();
  const { prototype } = XMLHttpRequest;
  const { open, setRequestHeader, send } = prototype;

  prototype.open = function (this: XMLHttpRequest, ...args: Parameters<typeof open>): void {
    opened.set(this, { address: args[1], headers: new Headers() });
    open.apply(this, args);
  } as typeof open;

  prototype.setRequestHeader = function (name, value): void {
    setRequestHeader.call(this, name, value);
    opened.get(this)?.headers.append(name, value);
  };

  prototype.send = function (body): void {
    const request = opened.get(this);
    for (const [name, value] of request ? headersFor(request.address, request.headers) : [])
      setRequestHeader.call(this, name, value);
    send.call(this, body);
  };
}

/**
 * Strapi's fetch client has no interceptors, so this wraps `fetch` and XMLHttpRequest to add the
 * tab's choice to each request.
 */
export function sendTenantHeaders(): void {
  hookFetch();
  hookXhr();
}
