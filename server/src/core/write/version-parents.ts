import partition from 'lodash/partition.js';

import { GROUP } from '../../common/uids';
import { documentIdsOf } from '../../strapi/database/pages';
import { currentAccess } from '../context/current-access';
import { type Parent, relink } from '../ownership/relink';
import { type Version, versionsOf } from '../ownership/versions';
import type { ScopedType } from '../plan/scoped-types';
import { assertMayWrite } from '../policy/authorize';
import { hasLimits } from '../policy/limits';
import { assertParentHasRoom, setLockedParent } from './moves';
import { noteMove } from './state';

/**
 * Gives these locked versions another parent. A parent in another group moves their whole documents.
 * Within a group, published versions keep their own parents, as in plain Strapi, and the drafts of
 * all locales share one.
 */
export async function setParentOfVersions(
  type: ScopedType,
  written: Version[],
  parent: Parent
): Promise<void> {
  const [{ group }] = parent.versions;
  const mayDiffer = type.draftAndPublish && type.parent !== GROUP && group !== null;
  const [staying, moving] = partition(written, (row) => mayDiffer && row.group === group);
  await setLockedParent(type, documentIdsOf(moving), parent);
  if (staying.length === 0) return;

  const ids = new Set(staying.map(({ id }) => id));
  const drafted = new Set(documentIdsOf(staying.filter(({ publishedAt }) => !publishedAt)));
  const getsParent = (row: Version): boolean =>
    row.publishedAt ? ids.has(row.id) : drafted.has(row.documentId);
  const relinked = await relink(type, documentIdsOf(staying), parent, getsParent);
  if (relinked) noteMove();
  // A limit may not allow changing the drafts of the other locales.
  if (relinked && hasLimits(await currentAccess()))
    for (const version of await versionsOf(type.uid, [...drafted]))
      await assertMayWrite(type, [version], 'update', version.locale);
  await assertParentHasRoom(type, parent);
}
