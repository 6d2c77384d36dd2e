import { currentTransaction } from '../database/sql';
import { internals } from '../host/host';

export type Data = Record<string, unknown>;

/** The Document Service's own types come from the app's schemas, which a plugin does not have. */
export const createDocument = <Result>(uid: string, data: Data): Promise<Result> =>
  internals().documents(uid).create({ data });

/** Writes the relations of an existing row as `create` would, hooks included. */
export const attachRelations = async (uid: string, id: number, data: Data): Promise<void> =>
  internals().db.entityManager.attachRelations(uid, id, data, {
    transaction: await currentTransaction(),
  });

/** Writes them as `update` would, within the current transaction. It runs none of the app's lifecycle hooks. */
export const updateRelations = async (uid: string, id: number, data: Data): Promise<void> =>
  internals().db.entityManager.updateRelations(uid, id, data, {
    transaction: await currentTransaction(),
  });

/** The rows that the caller sees, without running the app's lifecycle hooks. */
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
