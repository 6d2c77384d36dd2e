import type { OrganizationRef, OrganizationState } from '../../common/organization';
import { deleteStored, readStored, writeStored } from '../../strapi/database/store';
import { sharedFilesMark } from '../purge/marks';

/** What the shared app remembers of an organization that `detach` has copied, or is copying. */
export interface Departure {
  /**
   * The new database stores the same id. This is removed when the organization accepts writes
   * again, because they make the copy outdated.
   */
  copy?: { id: string; state: OrganizationState; isFinished?: boolean };
  /**
   * The new app's URL. Requests are sent there for as long as the organization is inactive here.
   */
  address?: string;
}

/** The name of the mark that `detach` leaves in the new database's store. */
export const ARRIVAL = 'arrival';

const nameOf = (documentId: string): string => `departure_${documentId}`;

export const departureOf = (documentId: string): Promise<Departure | undefined> =>
  readStored(nameOf(documentId));

export const saveDeparture = (
  documentId: string,
  departure: Departure | undefined
): Promise<void> =>
  departure ? writeStored(nameOf(documentId), departure) : deleteStored(nameOf(documentId));

export async function noteNewState(documentId: string, state: unknown): Promise<void> {
  const departure = state === 'inactive' ? undefined : await departureOf(documentId);
  if (!departure) return;
  await saveDeparture(documentId, state === 'maintenance' ? { copy: departure.copy } : undefined);
}

/** The new URL of an organization that has moved. Only an inactive organization costs a query. */
export const newUrlOf = async ({
  documentId,
  state,
}: Pick<OrganizationRef, 'documentId'> & { state: OrganizationState | null }): Promise<
  string | undefined
> => (state === 'inactive' ? (await departureOf(documentId))?.address : undefined);

export async function forgetDeparture(documentId: string): Promise<void> {
  for (const name of [nameOf, sharedFilesMark]) await deleteStored(name(documentId));
}
