import { internals } from './host';

export type Data = Record<string, unknown>;

/** The Document Service's own types come from the app's schemas, which a plugin does not have. */
export const createDocument = <Result>(uid: string, data: Data): Promise<Result> =>
  internals().documents(uid).create({ data });

/** Writes the relations of an existing row as `create` would, hooks included. */
export const attachRelations = (uid: string, id: number, data: Data): Promise<void> =>
  internals().db.query(uid).attachRelations(id, data);

/** Writes them as `update` would. It runs none of the app's lifecycle hooks. */
export const updateRelations = (uid: string, id: number, data: Data): Promise<void> =>
  internals().db.query(uid).updateRelations(id, data);

/** The rows that the caller sees, without running the app's lifecycle hooks. */
export async function matchingIds(uid: string, where: Data = {}): Promise<number[]> {
  const rows = await internals().db.queryBuilder(uid).select('id').where(where).execute();
  return rows.map(({ id }: { id: number }) => id);
}

export const newDocumentId = (uid: string): string =>
  internals().db.metadata.get(uid).attributes.documentId.default();
