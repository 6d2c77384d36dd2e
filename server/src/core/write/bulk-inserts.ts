import { attachRelations, type Data, newDocumentId } from '../../strapi/app/entries';
import { from, tableOf } from '../../strapi/database/sql';
import type { Call, WriteMethod } from '../../strapi/hooks/entity-manager';
import type { Statement } from '../../strapi/hooks/query-hooks';
import { createStepSlot } from '../../strapi/host/context';
import { inBatches } from '../ownership/versions';
import { assertColumnLinksStayInside, columnLinksSetBy } from './column-links';
import type { Afterwards } from './steps';

/** A `createMany` in progress, which Strapi cuts into several inserts. */
const bulk = createStepSlot<{ call: Call<WriteMethod>; placing: string[]; inserted: number }>();

/** `createMany` writes no relations, but these rows cannot do without the ones that place them. */
export const createManyPlaced = (call: Call<WriteMethod>, placing: string[]): Promise<unknown> =>
  bulk.run({ call, placing, inserted: 0 }, call.proceed);

/** Places the rows along with their insert, so that the app's `afterCreateMany` finds them. */
export async function placeWithInsert({ uid, type, data }: Statement): Promise<Afterwards> {
  const current = bulk.get();
  if (type !== 'insert' || current?.call.uid !== uid) return undefined;
  // Read only now, because the app's beforeCreateMany hooks may have replaced it.
  const sent = (current.call.params.data as Data[]).slice(
    current.inserted,
    (current.inserted += data.length)
  );
  const documentIds = data.map((row) => String((row.documentId ??= newDocumentId(uid))));
  // MySQL reports only the first id of a batch, so the rows are found by documentId.
  const idsOf = (wanted: string[]): Promise<number[]> =>
    inBatches(wanted, (batch) =>
      from(tableOf(uid)).whereIn('document_id', batch).orderBy('id').pluck('id')
    );
  const older = new Set(await idsOf(documentIds));

  return async () => {
    const placed = new Set<number>();
    for (const [index, row] of sent.entries()) {
      const id = (await idsOf([documentIds[index]])).find(
        (other) => !older.has(other) && !placed.has(other)
      );
      if (id === undefined) continue;
      placed.add(id);
      await attachRelations(
        uid,
        id,
        Object.fromEntries(current.placing.map((name) => [name, row[name]]))
      );
    }
    await assertColumnLinksStayInside(uid, [...placed], columnLinksSetBy(uid, sent));
  };
}
