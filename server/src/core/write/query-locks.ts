import difference from 'lodash/difference.js';
import isEmpty from 'lodash/isEmpty.js';
import map from 'lodash/map.js';
import xor from 'lodash/xor.js';

import { isRecord } from '../../common/collections';
import { isDocumentId } from '../../common/ids';
import { matchingIds } from '../../strapi/app/entries';
import type { Link } from '../../strapi/database/links';
import { isRowLocked } from '../../strapi/database/locks/rows';
import { tableOf } from '../../strapi/database/sql';
import { isComponent } from '../../strapi/host/host';
import { idsMatching, type RelationWrite, type Statement } from '../../strapi/patches/calls';
import { type Version, versionsAround, versionsOf } from '../ownership/versions';
import type { ScopedType } from '../plan/scoped-types';
import { lockingLinksOf } from './linked-documents';
import type { Write } from './state';
import { type Change, lockForWrite } from './write-locks';

// The locks of a write that did not come through the Document Service, or that the app's hooks
// have changed since. Where the documents are locked already, these send no query.

/**
 * All versions of the documents whose rows `find` gives. A publish can replace such a row between the
 * two reads, and the write would then go on to the new row without its locks.
 */
async function versionsFound(uid: string, find: () => Promise<number[]>): Promise<Version[]> {
  for (let ids = await find(); ;) {
    const versions = await versionsAround(uid, ids);
    const gone = difference(ids, map(versions, 'id'));
    const again = gone.length > 0 ? await find() : ids;
    if (xor(again, ids).length === 0) return versions;
    ids = again;
  }
}

const storedAs = (uid: string, ids: () => Promise<number[]>): Change['stored'] =>
  isComponent(uid) ? ids : () => versionsFound(uid, ids);

/**
 * Takes the locks for a write of `db.query`, after the app's `before` hooks have changed its
 * parameters. The rows of a deletion are locked by `lockDeletion`.
 */
export async function lockQuery({ uid, type, query, document }: Write): Promise<void> {
  if (document?.isLocked && document.copying) return;
  const { data, where } = query?.params ?? {};
  const documentIds = [data]
    .flat()
    .filter(isRecord)
    .map(({ documentId }) => documentId)
    .filter(isDocumentId);
  if (type && query?.method.startsWith('create') && documentIds.length > 0)
    await lockNewVersion(type, documentIds, data);
  else if (query?.method === 'update' && !document?.isLocked && !isEmpty(where))
    await lockForWrite({
      uid,
      data,
      stored: storedAs(uid, () => matchingIds(uid, where, 1)),
      effect: 'changes',
    });
  else await lockForWrite({ uid, data, effect: 'changes' });
}

/** Locks the documents that get a new version, and their parents. */
export const lockNewVersion = (
  { uid }: ScopedType,
  documentIds: string[],
  data: unknown
): Promise<boolean> =>
  lockForWrite({
    uid,
    data,
    stored: () => versionsOf(uid, documentIds),
    effect: 'may add a version',
  });

export async function lockDeletion({ uid, document }: Write, statement: Statement): Promise<void> {
  if (statement.type === 'delete' && !document?.isLocked)
    await lockForWrite({
      uid,
      stored: storedAs(uid, () => idsMatching(statement)),
      effect: 'replaces',
    });
}

/** Whether the locks that a `db.query` write has taken cover this row and these relations. */
function isCovered(
  { uid, type, ownDocument }: Write,
  { id, data, creating }: RelationWrite
): boolean {
  if (creating) return true;
  // Strapi finds the row to update by itself, and a hook can add a relation to the data.
  const isAdded = ({ attribute }: Link): boolean =>
    attribute in data && ownDocument?.sentFields?.includes(attribute) === false;
  return (!type || isRowLocked(tableOf(uid), id, 'change')) && !lockingLinksOf(uid).some(isAdded);
}

export async function lockRelations(write: Write, relations: RelationWrite): Promise<void> {
  if (write.query && isCovered(write, relations)) return;
  const { uid, id, data, creating } = relations;
  await lockForWrite({
    uid,
    data,
    stored: storedAs(uid, async () => [id]),
    effect: creating ? 'may add a version' : 'changes',
  });
}
