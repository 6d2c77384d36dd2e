import { isRecord } from '../../common/collections';
import { rowKeys } from '../../common/rows';
import { currentAccess } from '../../core/context/current-access';
import { currentScope } from '../../core/context/scope';
import { ownersOf } from '../../core/ownership/entry-owners';
import { scopedType } from '../../core/plan/registry';
import { readOnlySourceOf } from './rules';

/** Filters `ids` down to the rows that the caller reads as library entries. */
export async function fromLibrary(uid: string, ids: number[]): Promise<number[]> {
  const type = scopedType(uid);
  const access = type?.library ? await currentAccess() : undefined;
  if (!type || !access?.libraries?.length) return [];
  const rows = [...(await ownersOf(rowKeys(uid, ids))).values()];
  return rows
    .filter((row) => readOnlySourceOf(type, access, row) === 'library')
    .map(({ id }) => id);
}

/**
 * Sets `fromLibrary: true` on the library entries in a read's result. The admin panel is skipped,
 * because it shows each entry's organization instead.
 */
export async function markLibraryEntries(uid: string, result: unknown): Promise<unknown> {
  if (!scopedType(uid)?.library || currentScope().caller.kind === 'adminUser') return result;
  const entries = [result].flat().filter(isRecord);
  const libraryRowIds = new Set(
    await fromLibrary(uid, entries.map(({ id }) => Number(id)).filter(Number.isInteger))
  );
  for (const entry of entries) if (libraryRowIds.has(Number(entry.id))) entry.fromLibrary = true;
  return result;
}
