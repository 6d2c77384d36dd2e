import { tabChoice } from './tab-choice';

const TENANT_HEADER = 'X-Tenant-ID';

export const backendUrl = (): string =>
  (window as unknown as { strapi: { backendURL: string } }).strapi.backendURL;

function isBackend(address: string | URL): boolean {
  const [url, backend] = [address, backendUrl() || '/'].map(
    (part) => new URL(part, window.location.href)
  );
  return url.origin === backend.origin && url.pathname.startsWith(backend.pathname);
}

/** Under "All organizations", the open entry's organization decides its pickers and its uids. */
function entryHeader(address: string | URL): Array<[string, string]> {
  const [, entry] =
    /\/content-manager\/collection-types\/([\w:.-]+\/\w+)/.exec(
      window.location.pathname.replace('/clone/', '/')
    ) ?? [];
  return entry && /\/content-manager\/(relations|uid)\//.test(String(address))
    ? [['X-Tenant-Entry', entry]]
    : [];
}

/** A request that names an organization by itself is left as it is. */
function headersFor(address: string | URL, own: Headers): Array<[string, string]> {
  const { organization, userGroup } = tabChoice();
  if (own.has(TENANT_HEADER) || !isBackend(address)) return [];
  if (!organization) return entryHeader(address);
  const headers: Array<[string, string]> = [[TENANT_HEADER, organization]];
  return userGroup ? [...headers, ['X-Tenant-Group', userGroup]] : headers;
}

function hookFetch(): void {
  const original = window.fetch;
  window.fetch = (input, init) => {
    const request = input instanceof Request ? input : undefined;
    const headers = new Headers(init?.headers ?? request?.headers);
    const added = headersFor(request?.url ?? (input as string | URL), headers);
    if (added.length === 0) return original(input, init);
    for (const [name, value] of added) headers.set(name, value);
    return original(input, { ...init, headers });
  };
}

/** The media library uploads this way, for its progress bars. */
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

/** Strapi's fetch client has no interceptors, so the tab's choice is added beneath it. */
export function sendTenantHeaders(): void {
  hookFetch();
  hookXhr();
}
