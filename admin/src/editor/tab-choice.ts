/** The documentIds that this browser tab sends with its requests. */
interface TabChoice {
  organization?: string;
  userGroup?: string;
}

const KEY = 'multi-tenant:choice';
const SWITCH_PARAMETER = 'switchOrganization';

let choice: TabChoice = {};

/** Ids go into headers, which throw on other characters. */
const asId = (value: unknown): string | undefined =>
  typeof value === 'string' && /^[!-~]{1,255}$/.test(value) ? value : undefined;

function stored(): TabChoice {
  try {
    const saved = JSON.parse(sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY) ?? '{}');
    return { organization: asId(saved.organization), userGroup: asId(saved.userGroup) };
  } catch {
    return {};
  }
}

/** Local storage only seeds a new tab, so that a link opened in one stays in its organization. */
function store(): void {
  for (const storage of [sessionStorage, localStorage])
    storage.setItem(KEY, JSON.stringify(choice));
}

export const tabChoice = (): TabChoice => choice;

export function setTabChoice(next: TabChoice): void {
  choice = next;
  store();
}

/** Must run before the router reads the address. */
export function loadTabChoice(): void {
  const url = new URL(window.location.href);
  const asked = url.searchParams.get(SWITCH_PARAMETER);
  setTabChoice(asked === null ? stored() : { organization: asId(asked) });
  url.searchParams.delete(SWITCH_PARAMETER);
  if (asked !== null) window.history.replaceState(window.history.state, '', url);
  window.addEventListener('focus', store);
  window.addEventListener('pageshow', store);
}

/** The list that an open entry belongs to, since the entry is not in the next organization. */
const pathWithoutEntry = (path: string): string =>
  path.replace(/(\/content-manager\/(?:collection|single)-types\/[^/]+)\/.*/, '$1');

/**
 * Loads the panel anew, which no cache survives. The choice travels in the address, so that nothing
 * changes for someone who stays on the page to keep unsaved work.
 */
export function switchOrganization(documentId: string | undefined): void {
  const url = new URL(pathWithoutEntry(window.location.pathname), window.location.origin);
  url.searchParams.set(SWITCH_PARAMETER, documentId ?? '');
  window.location.replace(url);
}
