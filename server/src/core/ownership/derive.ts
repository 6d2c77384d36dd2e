import { unique } from '../../common/collections';
import { NO_OWNER, type Owner, sameOwner } from '../../common/owner';
import { lockShared } from '../../strapi/database/locks/organizations';
import { lockRows } from '../../strapi/database/locks/rows';
import { type NewOwner, writeOwners } from '../../strapi/database/owner-columns';
import { tableOf } from '../../strapi/database/sql';
import { dependantsOf } from '../plan/registry';
import type { ScopedType } from '../plan/scoped-types';
import { forgetLockedOwners } from './locked-owners';
import { forgetOrphans, groupsOfOrphans } from './orphans';
import { dependenciesOn, type Documents, type OwnerLinkRow, ownerLinkRowsOf } from './versions';

/** A row whose owning group changes. */
export interface Move {
  type: ScopedType;
  id: number;
  documentId: string;
  from: Owner;
  to: Owner;
}

export const documentsOf = (moves: Move[]): string[] =>
  unique(moves.map(({ documentId }) => documentId));

export const organizationsOf = (moves: Move[]): number[] =>
  unique(moves.flatMap(({ from, to }) => [from.organization, to.organization])).filter(
    (id) => id !== null
  );

export function storeOwners(type: ScopedType, rows: NewOwner[]): Promise<void> {
  if (rows.length > 0) forgetLockedOwners(type.uid);
  return writeOwners(tableOf(type.uid), rows);
}

/** The rows of these documents whose owner columns disagree with their owner relation. */
export async function staleOwners(type: ScopedType, documents: Documents): Promise<Move[]> {
  const declared = new Map<string, Owner>();
  const versions = new Map<number, OwnerLinkRow>();
  for (const row of await ownerLinkRowsOf(type, documents)) {
    versions.set(row.id, row);
    if (row.parent !== null && !declared.has(row.documentId))
      declared.set(row.documentId, {
        group: row.parentGroup,
        organization: row.parentOrganization,
      });
  }
  const parentless = [...versions.values()].filter(({ documentId }) => !declared.has(documentId));
  for (const [documentId, { group, organization }] of await groupsOfOrphans(type, parentless))
    declared.set(documentId, { group, organization });
  return [...versions.values()]
    .sort((a, b) => a.id - b.id)
    .flatMap(({ id, documentId, group, organization }) => {
      const [from, to] = [{ group, organization }, declared.get(documentId) ?? NO_OWNER];
      return sameOwner(from, to) ? [] : [{ type, id, documentId, from, to }];
    });
}

/**
 * Locks the rows that move. This waits for writes that are adding a dependant and blocks new ones,
 * so that no dependant is missed. Returns whether it took a new lock.
 */
export async function lockMovedRows(type: ScopedType, moves: Move[]): Promise<boolean> {
  const tookNew = await lockShared(organizationsOf(moves));
  const ids = moves.map(({ id }) => id);
  return (await lockRows(tableOf(type.uid), ids, 'replace')) || tookNew;
}

/** Updates the owner columns of these documents and their dependants from the owner relations. */
export async function derive(type: ScopedType, documentIds: readonly string[]): Promise<Move[]> {
  let moves = await staleOwners(type, documentIds);
  while (await lockMovedRows(type, moves)) moves = await staleOwners(type, documentIds);
  await storeOwners(type, moves);
  await forgetOrphans(type, documentsOf(moves.filter(({ from }) => from.group !== null)));
  return moves.concat(await deriveDependants(type.uid, documentsOf(moves)));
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
