import { batches, unique } from '../../rules/collections';
import type { Access } from '../../rules/reach';
import { idsByModel, keyOf, type RowKey, rowKeys } from '../../rules/rows';
import type { Scope } from '../../rules/scope';
import { accountKindOf, FILE } from '../../rules/uids';
import { modelsAbove } from '../../strapi/app/components';
import { isComponent } from '../../strapi/app/host';
import { mayFindType } from '../../strapi/app/request';
import { withEntries } from '../../strapi/database/parts';
import { from, run, tableOf, TRUE } from '../../strapi/database/sql';
import { currentReach } from '../caller/reach';
import { currentScope } from '../caller/scope';
import { ownAccounts } from '../directory/own-account';
import { type FileUse, usesOf } from '../media/file-uses';
import { tenantTypes } from '../schema/tenant-links';
import { documentAction } from '../writes/action';
import { areAccountsIsolated, ruleFor } from './rules';

async function idsWhere(uid: string, ids: number[], condition: string): Promise<number[]> {
  const found: number[][] = [];
  for (const batch of batches(ids)) {
    const query = from(`${tableOf(uid)} as t`)
      .whereIn('t.id', batch)
      .whereRaw(`(${condition})`);
    found.push(await run<number[]>(query.pluck('t.id')));
  }
  return found.flat();
}

async function byRule(uid: string, ids: number[], access: Access, scope: Scope): Promise<number[]> {
  const rule = ruleFor(uid, scope);
  return rule && ids.length > 0 ? idsWhere(uid, ids, rule('t', await currentReach(), access)) : ids;
}

/** Whether any row of this component can be closed to the scope. */
export const isComponentRestricted = (uid: string, scope: Scope): boolean =>
  modelsAbove(uid).some((holder) => tenantTypes().includes(holder) && ruleFor(holder, scope));

/** A component is closed when the entry that holds it is. */
async function openComponents(uid: string, ids: number[], access: Access): Promise<number[]> {
  const existing = await idsWhere(uid, ids, TRUE);
  const parts = await withEntries(rowKeys(uid, existing));
  const entries = [...parts.values()].map(({ entry }) => entry);
  const closed = new Set<string>();
  for (const some of idsByModel(entries).filter((one) => tenantTypes().includes(one.uid))) {
    const open = new Set(await byRule(some.uid, some.ids, access, currentScope()));
    for (const id of some.ids) if (!open.has(id)) closed.add(keyOf({ uid: some.uid, id }));
  }
  return existing.filter((id) => {
    const part = parts.get(keyOf({ uid, id }));
    return !part || !closed.has(keyOf(part.entry));
  });
}

/**
 * The way to a file by its id passes none of the entry's routes. So guards hold as if it did, and
 * where tenancy leaves a type open, Strapi's permission to read that type decides.
 */
async function readableEntries(uid: string, ids: number[]): Promise<number[]> {
  const scope = { ...currentScope(), guarded: true };
  const kind = accountKindOf(uid);
  const isIsolated = kind ? areAccountsIsolated(kind, scope) : tenantTypes().includes(uid);
  if (isIsolated || (await mayFindType(uid))) return byRule(uid, ids, 'read', scope);
  return kind ? ownAccounts(kind, scope) : [];
}

/** Whoever may read an entry may read the files that it uses. */
async function readableByUse(files: number[]): Promise<number[]> {
  const action = documentAction.get();
  const known = files.filter((id) => action?.readableFiles?.has(id));
  const uses = await usesOf(files.filter((id) => !action?.readableFiles?.has(id)));
  const readable = new Set<string>();
  for (const { uid, ids } of idsByModel(uses.map(({ entry }): RowKey => entry)))
    for (const id of await readableEntries(uid, ids)) readable.add(keyOf({ uid, id }));
  const isOpen = ({ entry }: FileUse): boolean =>
    readable.has(keyOf(entry)) ||
    (action?.uid === entry.uid &&
      action.documentId === entry.documentId &&
      !tenantTypes().includes(entry.uid));
  const found = unique(uses.filter(isOpen).map(({ file }) => file));
  if (action) action.readableFiles = new Set([...(action.readableFiles ?? []), ...found]);
  return [...known, ...found];
}

/** Those of `ids` that exist and are open to the caller. Of an open type, all, without a query. */
export async function accessibleIds(
  uid: string,
  ids: number[],
  access: Access = 'read'
): Promise<Set<number>> {
  const scope = currentScope();
  if (isComponent(uid))
    return new Set(
      isComponentRestricted(uid, scope) ? await openComponents(uid, ids, access) : ids
    );
  const open = new Set(await byRule(uid, ids, access, scope));
  if (uid !== FILE || access === 'write') return open;
  return new Set([...open, ...(await readableByUse(ids.filter((id) => !open.has(id))))]);
}

export const isAccessible = async (
  uid: string,
  id: number,
  access: Access = 'read'
): Promise<boolean> => (await accessibleIds(uid, [id], access)).has(id);
