import { createHash } from 'node:crypto';

import { readStored } from '../../strapi/database/store';
import { host } from '../../strapi/host/host';
import type { DetachedData } from '../../types/detach';
import { ARRIVAL } from './departures';

export interface Arrival {
  /** The organization's documentId. */
  organization: string;
  /** Written in the same transaction as the copied rows. */
  copy?: {
    id: string;
    also: string[];
    data: DetachedData;
    /** Digests of the organization's own rows in the shared app, by type. */
    digests: Record<string, string>;
    /** Digests of the shared app's secrets, by environment variable. */
    secrets: Record<string, string>;
  };
}

/**
 * The two apps must not share these secrets. A JWT identifies its account by a numeric id, and
 * after the detach each app gives the same new ids to different people.
 */
const SIGNING_SECRETS = {
  JWT_SECRET: 'plugin::users-permissions.jwtSecret',
  ADMIN_JWT_SECRET: 'admin.auth.secret',
};

export const secretDigests = (salt: string): Record<string, string> =>
  Object.fromEntries(
    Object.entries(SIGNING_SECRETS).flatMap(([variable, key]) => {
      const secret = host().config.get<string | undefined>(key);
      return secret
        ? [
            [
              variable,
              createHash('sha256')
                .update(salt + secret)
                .digest('hex'),
            ],
          ]
        : [];
    })
  );

/**
 * Stops the app from starting if `detach` has not finished filling its database, or if it uses the
 * shared app's secrets.
 */
export async function assertMayServeArrival(): Promise<void> {
  const arrival = await readStored<Arrival>(ARRIVAL);
  if (!arrival) return;
  if (!arrival.copy)
    throw new Error(
      '"strapi-tenancy detach" has not finished filling this database. Run it again in the shared app.'
    );
  const shared = Object.values(arrival.copy.secrets);
  const same = Object.entries(secretDigests(arrival.copy.id)).filter(([, digest]) =>
    shared.includes(digest)
  );
  if (same.length === 0) return;
  throw new Error(
    `This database was detached from an app with the same ${same.map(([variable]) => variable).join(' and ')}. ` +
      'Whoever signs in to one of the two would be another person in the other. Give this app new random values.'
  );
}
