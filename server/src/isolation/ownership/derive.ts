import { batches, groupBy, unique } from '../../rules/collections';
import { NO_OWNER, type Owner, sameOwner } from '../../rules/reach';
import type { OwnedType } from '../../rules/schema/owned-types';
import { GROUP_COLUMN, ORGANIZATION_COLUMN } from '../../strapi/database/owner-columns';
import { from, raw, run, tableOf } from '../../strapi/database/sql';
import { dependantsOf } from '../schema/registry';
import { declaredOwners, dependenciesOn, versionsOf } from './versions';

/** A row whose owner has changed. */
export interface Move {
  type: OwnedType;
  id: number;
  documentId: string;
  from: Owner;
  to: Owner;
}

export async function storeOwners(
  type: OwnedType,
  rows: Array<{ id: number; to: Owner }>
): Promise<void> {
  for (const batch of batches(rows)) {
    const valueOf = (key: keyof Owner): unknown => {
      const values = groupBy(batch, ({ to }) => to[key]);
      if (values.size === 1) return batch[0].to[key];
      const cases = [...values].map(
        ([value, same]) => `when id in (${same.map(({ id }) => id).join()}) then ${value}`
      );
      return raw(`case ${cases.join(' ')} end`);
    };
    await run(
      from(tableOf(type.uid))
        .whereIn(
          'id',
          batch.map(({ id }) => id)
        )
        .update({
          [GROUP_COLUMN]: valueOf('group'),
          [ORGANIZATION_COLUMN]: valueOf('organization'),
        })
    );
  }
}

/** The rows of these documents whose stored owner is not what the declared relations say. */
export async function staleOwners(
  type: OwnedType,
  documentIds: readonly string[]
): Promise<Move[]> {
  const declared = await declaredOwners(type, documentIds);
  return (await versionsOf(type.uid, documentIds)).flatMap(({ id, documentId, ...stored }) => {
    const { group, organization } = declared.get(documentId) ?? NO_OWNER;
    const to = { group, organization };
    return sameOwner(stored, to) ? [] : [{ type, id, documentId, from: stored, to }];
  });
}

/** Brings the stored owner of these documents, and of all that depends on them, up to date. */
export async function derive(type: OwnedType, documentIds: readonly string[]): Promise<Move[]> {
  const moves = await staleOwners(type, documentIds);
  await storeOwners(type, moves);
  return moves.concat(
    await deriveDependants(type.uid, unique(moves.map(({ documentId }) => documentId)))
  );
}

export async function deriveDependants(
  uid: string,
  documentIds: readonly string[]
): Promise<Move[]> {
  const moves: Move[][] = [];
  for (const dependant of dependantsOf(uid)) {
    const dependencies = await dependenciesOn(dependant, documentIds);
    moves.push(await derive(dependant, unique(dependencies.map(({ documentId }) => documentId))));
  }
  return moves.flat();
}
