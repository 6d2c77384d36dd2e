import { setting } from '../../config';
import type { Clue } from '../../domain/naming';
import type { Caller, Scope } from '../../domain/scope';
import { hookExpectedCaller } from '../../platform/expected-caller';
import type { RequestContext } from '../../platform/request';
import type { DeclaredRoute } from '../../platform/routes';
import { type Holdings, loadHoldings } from './holdings';
import { namingByAddress } from './naming';

// Strapi takes several round trips to authenticate a request, and the caller's holdings can load
// meanwhile. That is a guess at who is calling, so it counts only if it is the very load that the
// scope would make.

const loaded = new WeakMap<object, { key: string; holdings: Holdings }>();

const keyOf = (caller: Caller, clues: Clue[]): string => JSON.stringify([caller, clues]);

async function load(request: RequestContext, caller: Caller): Promise<void> {
  const { clues } = namingByAddress(request);
  loaded.set(request, { key: keyOf(caller, clues), holdings: await loadHoldings(caller, clues) });
}

/** Only on routes that are sure to need them, so that no other route gains a statement. */
export function loadDuringAuthentication(isolates: (route: DeclaredRoute) => boolean): void {
  // The app's function may look at the caller, so it must not run before Strapi knows them.
  if (!setting('resolveOrganization')) hookExpectedCaller(isolates, load);
}

export function forgetHeadStart({ request }: Scope): void {
  if (request) loaded.delete(request);
}

export function headStartFor({ request, caller }: Scope, clues: Clue[]): Holdings | undefined {
  const early = request && loaded.get(request);
  return early && early.key === keyOf(caller, clues) ? early.holdings : undefined;
}
