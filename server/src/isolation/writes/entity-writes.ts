import { isRecord } from '../../rules/collections';
import { GROUP } from '../../rules/uids';
import { attachRelations, type Data, matchingIds, newDocumentId } from '../../strapi/app/entries';
import { isComponent } from '../../strapi/app/host';
import { from, run, tableOf } from '../../strapi/database/sql';
import type { Call, WriteMethod } from '../../strapi/hooks/entity-manager';
import { queriedComponent } from '../reads/conditions';
import { ownedType } from '../schema/registry';
import { documentAction } from './action';
import { assertColumnLinksStayInside, columnLinksSetBy } from './column-links';
import { inTurn } from './in-turn';
import { createOwned } from './new-rows';

/** `createMany` writes no relations, but these rows cannot do without the ones that place them. */
async function createManyPlaced(
  { uid, params, proceed }: Call<WriteMethod>,
  placing: string[]
): Promise<unknown> {
  if (!Array.isArray(params.data) || !params.data.every(isRecord)) return proceed();
  const rows: Data[] = params.data.map((row) => ({
    ...row,
    documentId: row.documentId ?? newDocumentId(uid),
  }));
  const [{ last }] = await run<Array<{ last: number | null }>>(
    from(tableOf(uid)).max({ last: 'id' })
  );
  const result = await proceed({ ...params, data: rows });

  // MySQL reports only the first id of a batch, so the rows are found by documentId.
  const placed = new Set<number>();
  for (const row of rows) {
    const query = from(tableOf(uid))
      .where('document_id', String(row.documentId))
      .where('id', '>', last ?? 0);
    const id = (await run<number[]>(query.orderBy('id').pluck('id'))).find(
      (other) => !placed.has(other)
    );
    if (id === undefined) continue;
    placed.add(id);
    await attachRelations(uid, id, Object.fromEntries(placing.map((name) => [name, row[name]])));
  }
  await assertColumnLinksStayInside(uid, [...placed], columnLinksSetBy(uid, rows));
  return result;
}

async function updateManyLinked({ uid, params, proceed }: Call<WriteMethod>): Promise<unknown> {
  const attributes = isRecord(params.data) ? columnLinksSetBy(uid, [params.data]) : [];
  if (attributes.length === 0) return proceed();
  const ids = await matchingIds(uid, params.where);
  const result = await proceed();
  await assertColumnLinksStayInside(uid, ids, attributes);
  return result;
}

export function aroundWrite(call: Call<WriteMethod>): Promise<unknown> {
  const { uid, method } = call;
  const type = ownedType(uid);
  return inTurn(type, async () => {
    if (method === 'create' && type) return createOwned(call);
    if (method === 'createMany' && type) return createManyPlaced(call, [type.attribute]);
    if (method === 'createMany' && uid === GROUP)
      return createManyPlaced(call, ['organization', 'parent']);
    const proceed = method === 'updateMany' ? () => updateManyLinked(call) : call.proceed;
    if (isComponent(uid) && !documentAction.get()) return queriedComponent.run(uid, proceed);
    return proceed();
  });
}
