import { toRowId } from '../../rules/ids';
import { createStepSlot } from '../../strapi/app/context';
import { attachRelations, type Data, newDocumentId } from '../../strapi/app/entries';
import { from, run, tableOf } from '../../strapi/database/sql';
import type { Call, WriteMethod } from '../../strapi/hooks/entity-manager';
import type { Statement } from '../../strapi/hooks/query-hooks';
import type { Aftermath } from './action';
import { assertColumnLinksStayInside, columnLinksSetBy } from './column-links';

/** A `createMany` in progress, which Strapi cuts into several inserts. */
const bulk = createStepSlot<{ call: Call<WriteMethod>; placing: string[]; inserted: number }>();

/** `createMany` writes no relations, but these rows cannot do without the ones that place them. */
export const createManyPlaced = (call: Call<WriteMethod>, placing: string[]): Promise<unknown> =>
  bulk.run({ call, placing, inserted: 0 }, call.proceed);

export async function lastId(uid: string): Promise<number> {
  const [{ last }] = await run<Array<{ last: number | null }>>(
    from(tableOf(uid)).max({ last: 'id' })
  );
  return last ?? 0;
}

/** Places the rows along with their insert, so that the app's `afterCreateMany` finds them. */
export async function placeWithInsert({ uid, type, data }: Statement): Promise<Aftermath> {
  const current = bulk.get();
  if (type !== 'insert' || current?.call.uid !== uid) return undefined;
  // Read only now, because the app's beforeCreateMany hooks may have replaced it.
  const sent = (current.call.params.data as Data[]).slice(
    current.inserted,
    (current.inserted += data.length)
  );
  const documentIds = data.map((row) => String((row.documentId ??= newDocumentId(uid))));
  const givenIds = data.map((row) => toRowId(row.id));
  const last = await lastId(uid);

  return async () => {
    // MySQL reports only the first id of a batch, so the rows are found by documentId.
    const placed = new Set<number>();
    for (const [index, row] of sent.entries()) {
      const query = from(tableOf(uid)).where('document_id', documentIds[index]);
      if (givenIds[index]) query.where('id', givenIds[index]);
      else query.where('id', '>', last);
      const id = (await run<number[]>(query.orderBy('id').pluck('id'))).find(
        (other) => !placed.has(other)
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
