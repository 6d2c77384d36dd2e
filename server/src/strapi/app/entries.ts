import { currentTransaction } from '../database/sql';
import { internals } from '../host/host';

export type Data = Record<string, unknown>;

/**
 * Uses `internals()`, because the Document Service's types are generated from the app's schemas.
 */
export const createDocument = <Result>(uid: string, data: Data): Promise<Result> =>
  internals().documents(uid).create({ data });

/** Writes the relations of an existing row as `create` would, with the plugin's checks. */
export const attachRelations = async (uid: string, id: number, data: Data): Promise<void> =>
  internals().db.entityManager.attachRelations(uid, id, data, {
    transaction: await currentTransaction(),
  });

/**
 * Writes a row's relations as `update` would, in the current transaction. It runs none of the app's
 * lifecycle hooks.
 */
export const updateRelations = async (uid: string, id: number, data: Data): Promise<void> =>
  internals().db.entityManager.updateRelations(uid, id, data, {
    transaction: await currentTransaction(),
  });

/** The ids of the matching rows that the caller can see. Runs none of the app's lifecycle hooks. */
export async function matchingIds(
  uid: string,
  where: Data = {},
  limit?: number
): Promise<number[]> {
  const rows = await internals()
    .db.queryBuilder(uid)
    .init({ select: 'id', where, limit })
    .execute();
  return rows.map(({ id }: { id: number }) => id);
}

export const newDocumentId = (uid: string): string =>
  internals().db.metadata.get(uid).attributes.documentId.default();
