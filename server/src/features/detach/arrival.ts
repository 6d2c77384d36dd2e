import { createHash } from 'node:crypto';

import { readStored } from '../../strapi/database/store';
import { host } from '../../strapi/host/host';
import type { DetachedData } from '../../types/detach';
import { ARRIVAL } from './departures';

export interface Arrival {
  /** The organization's documentId. */
  organization: string;
  /** Written in the transaction that brings the rows. */
  copy?: {
    id: string;
    also: string[];
    data: DetachedData;
    /** Of the organization's own rows in the shared app, by type. */
    digests: Record<string, string>;
    /** Of the shared app's secrets, by variable. */
    secrets: Record<string, string>;
  };
}

/** A token names its account by a numeric id, which the two apps go on to give to different people. */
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

/** Stops the start on a database that `detach` has not finished, or with the shared app's secrets. */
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
