import type { OwnedType } from '../../rules/schema/owned-types';
import { turnstile } from '../../rules/turnstile';
import { refusal } from '../../strapi/app/errors';
import { lockOrganizations } from '../../strapi/database/locks';
import { connectionTimeout, inTransaction } from '../../strapi/database/sql';
import { atomically } from '../../strapi/database/transactions';
import { currentReach } from '../caller/reach';
import { certainOrganization } from '../schema/registry';

/**
 * A write that waits for its organization's lock holds a connection, so a burst from one tenant
 * could take the whole pool. One gets to write, one to wait at the lock, and the rest wait here.
 */
const approach = turnstile<number>(2);

const tooBusy = (): Error =>
  refusal(
    'WRITE_CONFLICT',
    'Other writes to this organization took too long, and this one was not made. Send it again.'
  );

/** `atomically`, for a write to an owned type. Locking first saves reading things twice. */
export async function inTurn<R>(type: OwnedType | undefined, write: () => Promise<R>): Promise<R> {
  if (!type) return atomically(write);
  const target = async (): Promise<number | null> =>
    certainOrganization(type, await currentReach())?.id ?? null;
  const locked = (): Promise<R> =>
    atomically(async () => {
      await lockOrganizations([await target()]);
      return write();
    });
  // It has its connection already, and maybe the lock that the others wait for.
  if (inTransaction()) return locked();
  const organization = await target();
  return organization === null
    ? locked()
    : approach(organization, { ms: connectionTimeout(), error: tooBusy }, locked);
}
