import { isRecord } from '../../common/collections';
import { rowKeys } from '../../common/rows';
import { currentAccess } from '../../core/context/current-access';
import { currentScope } from '../../core/context/scope';
import { ownersOf } from '../../core/ownership/entry-owners';
import { scopedType } from '../../core/plan/registry';
import { readOnlySourceOf } from './rules';

/** Those of these rows that the caller has from a library. */
export async function fromLibrary(uid: string, ids: number[]): Promise<number[]> {
  const type = scopedType(uid);
  const access = type?.library ? await currentAccess() : undefined;
  if (!type || !access?.libraries?.length) return [];
  const rows = [...(await ownersOf(rowKeys(uid, ids))).values()];
  return rows
    .filter((row) => readOnlySourceOf(type, access, row) === 'library')
    .map(({ id }) => id);
}

/** Gives such entries in a read's result `fromLibrary: true`. The panel shows their owner instead. */
export async function markLibraryEntries(uid: string, result: unknown): Promise<unknown> {
  if (!scopedType(uid)?.library || currentScope().caller.kind === 'adminUser') return result;
  const entries = [result].flat().filter(isRecord);
  const lent = new Set(
    await fromLibrary(uid, entries.map(({ id }) => Number(id)).filter(Number.isInteger))
  );
  for (const entry of entries) if (lent.has(Number(entry.id))) entry.fromLibrary = true;
  return result;
}
