import { deepCopy } from '../../common/collections';
import { onlyOrganization } from '../context/access';
import type { OwnedType } from '../plan/scoped-types';
import { recipientOf } from '../../features/sharing/rules';
import { turnstile } from '../../common/turnstile';
import { createSlot } from '../../strapi/host/context';
import { refusal } from '../../strapi/host/errors';
import { enterOrganizations } from '../../strapi/database/locks/presence';
import { atomicallyAgain, mayRepeat } from '../../strapi/database/locks/retries';
import { connectionTimeout, inTransaction, poolSize } from '../../strapi/database/sql';
import { currentReach } from '../context/reach';
import { isSystem } from '../context/scope';

const approach = turnstile<string>();

/** Set in what has passed the turnstile. Work that it put off may still have this afterwards. */
const passage = createSlot<{ isOver: boolean }>();

const tooBusy = (): Error =>
  refusal(
    'WRITE_CONFLICT',
    'Other writes to this organization took too long, and this one was not made. Send it again.'
  );

/** A fifth of the pool, and two connections at least, are left for others. */
const capacity = (): number => Math.max(2, poolSize() - Math.max(2, Math.ceil(poolSize() / 5)));

/**
 * A write holds a connection while it runs or waits for a lock, so a burst from one tenant could
 * take the whole pool. Some get to write, and the rest wait here.
 */
export async function withinShare<R>(type: OwnedType, write: () => Promise<R>): Promise<R> {
  // It has its connection already, and maybe a lock that the others wait for.
  if (inTransaction() || passage.get()?.isOver === false || isSystem()) return write();
  const reach = await currentReach();
  const tenant =
    [...reach.grants.keys()].sort().join() || String(recipientOf(type, reach)?.id ?? '');
  if (!tenant) return write();
  const own = { isOver: false };
  const terms = { capacity: capacity(), ms: connectionTimeout(), error: tooBusy };
  return approach(tenant, terms, () => passage.run(own, write).finally(() => (own.isOver = true)));
}

/**
 * `atomically`, for a write with these parameters. After a deadlock it is given them again as they
 * were sent, because lifecycle hooks change them in place.
 */
export function inTurn<Params, R>(
  type: OwnedType | undefined,
  params: Params,
  write: (params: Params) => Promise<R>
): Promise<R> {
  const sent = mayRepeat() ? deepCopy(params) : params;
  let attempts = 0;
  const attempt = async (): Promise<R> => {
    // Entering first saves reading things twice.
    if (type) await enterOrganizations([onlyOrganization(await currentReach())?.id ?? null]);
    return write((attempts += 1) === 1 ? params : deepCopy(sent));
  };
  return type ? withinShare(type, () => atomicallyAgain(attempt)) : atomicallyAgain(attempt);
}
