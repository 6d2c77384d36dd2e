import { randomUUID } from 'node:crypto';

import type { OrganizationState } from '../../common/organization';
import { ORGANIZATION } from '../../common/uids';
import { lockExclusively } from '../../strapi/database/locks/organizations';
import { atomically } from '../../strapi/database/transactions';
import { refusal } from '../../strapi/host/errors';
import { host } from '../../strapi/host/host';
import type { Organization } from '../../types';
import { organizationById } from '../organizations/groups';
import { assertNotBeingPurged } from '../purge/marks';
import { type Departure, departureOf, saveDeparture } from './departures';

interface Standing {
  state: OrganizationState;
  departure: Departure | undefined;
}

/**
 * Waits for running writes, then changes the state and the departure record in one transaction.
 * Returns their previous values.
 */
const change = (
  { id, documentId }: Organization,
  to: (now: Standing) => Standing
): Promise<Standing> =>
  atomically(async () => {
    await lockExclusively([id]);
    await assertNotBeingPurged(documentId);
    const before = {
      state: (await organizationById(id)).state ?? 'active',
      departure: await departureOf(documentId),
    };
    const { state, departure } = to(before);
    if (state !== before.state)
      await host().db.query(ORGANIZATION).updateMany({ where: { id }, data: { state } });
    await saveDeparture(documentId, departure);
    return before;
  });

export const outdated = (): Error =>
  refusal(
    'ALREADY_EXISTS',
    'The new database holds an earlier copy of this organization, which has been reopened here since. ' +
      'That copy was left alone. Detach into an empty database.'
  );

export interface Stop {
  copy: NonNullable<Departure['copy']>;
  /** Restores the previous state and departure record, unless someone has changed them since. */
  undo(): Promise<unknown>;
}

export async function stopWrites(organization: Organization): Promise<Stop> {
  const id = randomUUID();
  // A killed run leaves the organization in maintenance. Its record has the state from before.
  const copyFor = ({ state, departure }: Standing): Stop['copy'] => ({
    id,
    state: departure?.copy?.state ?? state,
  });
  const before = await change(organization, (now) => ({
    state: now.state === 'active' ? 'maintenance' : now.state,
    departure: {
      copy: copyFor(now),
    },
  }));
  return {
    copy: copyFor(before),
    undo: () => change(organization, (now) => (now.departure?.copy?.id === id ? before : now)),
  };
}

/**
 * Records that the copy is finished. Given the new app's URL, it also makes the organization
 * inactive here, so that its requests are answered with that URL.
 */
export const noteFinished = (
  organization: Organization,
  copy: string,
  address?: string
): Promise<unknown> =>
  change(organization, ({ state, departure }) => {
    if (departure?.copy?.id !== copy) throw outdated();
    return {
      state: address ? 'inactive' : state,
      departure: {
        copy: { ...departure.copy, isFinished: true },
        address: address ?? departure.address,
      },
    };
  });
