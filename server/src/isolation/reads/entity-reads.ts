import { isRecord } from '../../rules/collections';
import { isComponent } from '../../strapi/app/host';
import { lockRows } from '../../strapi/database/locks/rows';
import { tableOf } from '../../strapi/database/sql';
import { isEventRead, isIdLookup, isVersionSourceRead } from '../../strapi/hooks/documents';
import type { Call, ReadMethod } from '../../strapi/hooks/entity-manager';
import { committed } from '../../strapi/hooks/transactions';
import { currentScope, isSystem, runUnscoped } from '../caller/scope';
import { needsScope } from '../caller/strict';
import { ownedType } from '../schema/registry';
import { type DocumentAction, documentAction, wasWritten } from '../writes/action';
import { noteReplacedLinks } from '../writes/replaced-versions';
import { queriedComponent } from './lookups';
import { accessibleIds } from './visible';

/**
 * A new version must keep the links that its publisher cannot see, so its source is read unscoped.
 * Nothing of that read reaches the caller: the result is read again, in scope.
 */
async function readVersionSource(call: Call<ReadMethod>, action: DocumentAction): Promise<unknown> {
  const rows = (await runUnscoped(call.proceed)) as Array<{ id: number }>;
  action.copying = true;
  await noteReplacedLinks(action, rows);
  if (action.owner) return rows;
  const writable = await accessibleIds(
    call.uid,
    rows.map(({ id }) => id),
    'write'
  );
  return rows.filter(({ id }) => writable.has(id));
}

/** Strapi's listeners crash on an event without an entry, which a later move may have hidden. */
async function readForEvent(call: Call<ReadMethod>): Promise<unknown> {
  const { where } = call.params;
  const written = isRecord(where) && wasWritten(call.uid, where.id);
  return (await call.proceed()) ?? (written ? runUnscoped(call.proceed) : null);
}

/** Publishing replaces a row, so one that a write is about to link to must stay until it has. */
async function readLinkTargets(uid: string, read: () => Promise<unknown>): Promise<unknown> {
  for (;;) {
    const rows = (await read()) as Array<{ id: number }>;
    const ids = ownedType(uid)?.draftAndPublish ? rows.map(({ id }) => id) : [];
    if (!(await lockRows(tableOf(uid), ids, 'use'))) return rows;
  }
}

export function aroundRead(call: Call<ReadMethod>): Promise<unknown> {
  const action = documentAction.get();
  if (action?.uid === call.uid && isVersionSourceRead(call)) return readVersionSource(call, action);
  if (action && isIdLookup(call))
    return readLinkTargets(call.uid, () =>
      action.copying ? runUnscoped(call.proceed) : call.proceed()
    );
  // Nothing awaits Strapi's read for an event, so refusing it would end the process.
  if (needsScope() && committed.get() && isEventRead(call)) return runUnscoped(call.proceed);
  if (isSystem(currentScope())) return call.proceed();
  if (call.method === 'findOne' && committed.get()) return readForEvent(call);
  // Within a document action, Strapi itself checks that components belong to the entry.
  if (!action && isComponent(call.uid))
    return queriedComponent.run({ uid: call.uid }, call.proceed);
  return call.proceed();
}
