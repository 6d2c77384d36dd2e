/** What this browser tab sends with its requests. The first two are documentIds. */
interface TabChoice {
  organization?: string;
  userGroup?: string;
  /** The member whom staff view as, such as `adminUser:12`. */
  viewAs?: string;
}

const KEY = 'multi-tenant:choice';
const SWITCH_PARAMETER = 'switchOrganization';
const VIEW_PARAMETER = 'viewAs';

const OWNER_FILTER = /"(tenancyGroup|tenancyOrganization|userGroup)":/;

let choice: TabChoice = {};

/**
 * Accepts only printable ASCII, because the ids go into headers, which throw on other characters.
 */
const asId = (value: unknown): string | undefined =>
  typeof value === 'string' && /^[!-~]{1,255}$/.test(value) ? value : undefined;

function stored(): TabChoice {
  try {
    const saved = JSON.parse(sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY) ?? '{}');
    const { organization, userGroup, viewAs } = saved;
    return { organization: asId(organization), userGroup: asId(userGroup), viewAs: asId(viewAs) };
  } catch {
    return {};
  }
}

/**
 * Each tab keeps its choice in session storage. Local storage only gives a new tab its first value,
 * so that a link opened in a new tab stays in the same organization. A view stays in its tab.
 */
function store(): void {
  sessionStorage.setItem(KEY, JSON.stringify(choice));
  localStorage.setItem(KEY, JSON.stringify({ ...choice, viewAs: undefined }));
}

export const tabChoice = (): TabChoice => choice;

export function setTabChoice(changes: TabChoice): void {
  choice = { ...choice, ...changes };
  store();
}

/**
 * Strapi remembers each list's filters. A filter on the owning group would make the list empty in
 * another organization.
 */
function forgetOwnerFilters(): void {
  for (const key of Object.keys(localStorage)) {
    const saved = key.startsWith('STRAPI_LIST_VIEW_SETTINGS') && localStorage.getItem(key);
    if (!saved || !OWNER_FILTER.test(saved)) continue;
    const { filters, ...rest } = JSON.parse(saved);
    const others = Object.values(filters?.$and ?? {}).filter(
      (one) => !OWNER_FILTER.test(JSON.stringify(one))
    );
    localStorage.setItem(
      key,
      JSON.stringify(others.length > 0 ? { ...rest, filters: { $and: others } } : rest)
    );
  }
}

/** Must run before the router reads the URL. */
export function loadTabChoice(): void {
  const url = new URL(window.location.href);
  const asked = url.searchParams.get(SWITCH_PARAMETER);
  const viewAs = asked ? asId(url.searchParams.get(VIEW_PARAMETER)) : undefined;
  setTabChoice(asked === null ? stored() : { organization: asId(asked), viewAs });
  for (const name of [SWITCH_PARAMETER, VIEW_PARAMETER]) url.searchParams.delete(name);
  if (asked !== null) {
    window.history.replaceState(window.history.state, '', url);
    forgetOwnerFilters();
  }
  window.addEventListener('focus', store);
  window.addEventListener('pageshow', store);
}

/**
 * The path of the list that an open entry belongs to. The entry itself does not exist in the next
 * organization.
 */
const pathWithoutEntry = (path: string): string =>
  path.replace(/(\/content-manager\/(?:collection|single)-types\/[^/]+)\/.*/, '$1');

/**
 * The URL that opens a page of the admin panel with this organization selected.
 * It ends a view as a member, unless `viewAs` names one.
 */
export function panelAt(page: string, documentId: string | undefined, viewAs?: string): string {
  const url = new URL(page, window.location.origin);
  url.searchParams.set(SWITCH_PARAMETER, documentId ?? '');
  if (viewAs) url.searchParams.set(VIEW_PARAMETER, viewAs);
  return url.href;
}

/**
 * Reloads the admin panel, which clears every cache. The choice is passed in the URL, so that
 * nothing changes if the user cancels the reload to keep unsaved work.
 */
export function switchOrganization(documentId: string | undefined): void {
  const { pathname, search } = window.location;
  // The form for a new entry is the same in every organization. Its query has the locale.
  const page =
    documentId && pathname.endsWith('/create') ? pathname + search : pathWithoutEntry(pathname);
  window.location.replace(panelAt(page, documentId));
}
