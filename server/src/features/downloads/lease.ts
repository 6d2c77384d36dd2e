import { lockValues } from '../../strapi/database/locks/values';
import { deleteStored, readStored, writeStored } from '../../strapi/database/store';
import { atomically } from '../../strapi/database/transactions';
import { refusal } from '../../strapi/host/errors';
import { host } from '../../strapi/host/host';

// The lease is in the database, so that it holds across instances. It is renewed while the download
// runs, and so ends by itself if that instance dies.

const LEASE_MS = 60_000;

const logFailure = (error: unknown): void =>
  void host().log.error(`[tenancy] Could not update the lease of a download: ${String(error)}`);

/** Allows an organization one download at a time. Returns the function that ends the lease. */
export async function takeLease(organization: number): Promise<() => Promise<void>> {
  const name = `download_${organization}`;
  const renew = (): Promise<void> => writeStored(name, Date.now() + LEASE_MS);
  await atomically(async () => {
    await lockValues(organization, ['download']);
    if (((await readStored<number>(name)) ?? 0) > Date.now()) {
      throw refusal(
        'RATE_LIMITED',
        'This organization’s archive is being downloaded already. Wait until that ends, or cancel it.'
      );
    }
    await renew();
  });
  let renewing = Promise.resolve();
  const timer = setInterval(() => (renewing = renew().catch(logFailure)), LEASE_MS / 3).unref();
  return async () => {
    clearInterval(timer);
    await renewing;
    await deleteStored(name).catch(logFailure);
  };
}
