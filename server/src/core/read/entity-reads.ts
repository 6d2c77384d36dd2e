import { isRecord } from '../../common/collections';
import { isDocumentId } from '../../common/ids';
import { pinnedValues } from '../../common/pinned';
import { isLent } from '../../features/sharing/rules';
import type { Data } from '../../strapi/app/entries';
import { isComponent, schemaOf } from '../../strapi/host/host';
import { linksOf } from '../../strapi/database/links';
import { needsLocks } from '../../strapi/database/locks/held';
import { isKeepingLinks } from '../../strapi/database/marks';
import {
  isCloneSourceRead,
  isEventRead,
  isIdLookup,
  isVersionSourceRead,
  looksUpDrafts,
} from '../../strapi/hooks/documents';
import type { Call, ReadMethod } from '../../strapi/hooks/entity-manager';
import { committed } from '../../strapi/hooks/transactions';
import { currentScope, isSystem, runUnscoped } from '../context/scope';
import { needsScope } from '../policy/strict';
import { libraryIds } from '../../features/sharing/libraries';
import { readHeld } from '../ownership/holds';
import { versionsAround, versionsOf } from '../ownership/versions';
import { ownedType } from '../plan/registry';
import { type DocumentAction, documentAction, wasWritten } from '../write/action';
import { noteReplacedLinks } from '../write/replaced-versions';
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

/** For a caller who also sees a library's drafts: the rows that a tenant's stored links name. */
async function asLent(uid: string, rows: Data[], borrower: number | null): Promise<Data[]> {
  const drafts = rows.filter(({ publishedAt }) => !publishedAt).map(({ id }) => Number(id));
  const libraries = drafts.length > 0 && borrower !== null ? await libraryIds() : [];
  const lent = (libraries.length > 0 ? await versionsAround(uid, drafts) : []).filter(
    (version) => version.organization !== borrower && isLent(ownedType(uid), version, libraries)
  );
  return rows.map((row) => {
    const twin = lent.find(
      ({ documentId, locale }) => documentId === row.documentId && locale === (row.locale ?? null)
    );
    return twin ? { ...row, id: twin.id } : row;
  });
}

/** Publishing adds and replaces rows, so the documents that a write links to must stay as they are. */
async function readLinkTargets(call: Call<ReadMethod>, action: DocumentAction): Promise<unknown> {
  const { uid, params } = call;
  const documentIds = pinnedValues(params.where, 'documentId')?.filter(isDocumentId) ?? [];
  if (needsLocks() && ownedType(uid)?.draftAndPublish)
    await readHeld(uid, 'use', () => versionsOf(uid, documentIds));
  if (action.copying) return runUnscoped(call.proceed);
  const isForDraft = looksUpDrafts(call) && schemaOf(action.uid)?.options?.draftAndPublish;
  if (!isForDraft || !(action.submitted || ownedType(uid)?.library)) return call.proceed();
  // A sender, and a library's borrower, can name only the published row. See writes/link-status.ts.
  const published = { ...params, where: { ...params.where, publishedAt: { $notNull: true } } };
  const rows = (await call.proceed(
    action.submitted && ownedType(uid) ? published : params
  )) as Data[];
  const named = action.owner ? await asLent(uid, rows, action.owner.organization) : rows;
  return named.map((row) => ({ ...row, publishedAt: null }));
}

/** The copy of a borrowed entry is a draft, and takes nothing from the original or from others. */
async function readBorrowedSource(call: Call<ReadMethod>): Promise<unknown> {
  const others = linksOf(call.uid).filter(({ inverse, exclusive }) => inverse || exclusive);
  return ((await call.proceed()) as Data[]).map((row) => {
    const copy = ownedType(call.uid)?.draftAndPublish ? { ...row, publishedAt: null } : { ...row };
    return Object.fromEntries(
      Object.entries(copy).filter(([name]) => !others.some(({ attribute }) => attribute === name))
    );
  });
}

export function aroundRead(call: Call<ReadMethod>): Promise<unknown> {
  const action = documentAction.get();
  if (action?.uid === call.uid && isVersionSourceRead(call)) return readVersionSource(call, action);
  if (action?.borrowed && action.uid === call.uid && isCloneSourceRead(call, action.documentId))
    return readBorrowedSource(call);
  if (action && isIdLookup(call)) return readLinkTargets(call, action);
  // Nothing awaits Strapi's read for an event, so refusing it would end the process.
  if (needsScope() && committed.get() && isEventRead(call)) return runUnscoped(call.proceed);
  if (isSystem(currentScope())) return call.proceed();
  if (call.method === 'findOne' && committed.get()) return readForEvent(call);
  // Within a document action, Strapi itself checks that components belong to the entry.
  if (!action && !isKeepingLinks() && isComponent(call.uid))
    return queriedComponent.run({ uid: call.uid }, call.proceed);
  return call.proceed();
}
