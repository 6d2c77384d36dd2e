import { batches } from '../../common/collections';
import type { GroupRef } from '../../common/organization';
import { GROUP } from '../../common/uids';
import { currentAccess, forgetAccess } from '../../core/context/current-access';
import { inBatches, ownerLinks } from '../../core/ownership/versions';
import { scopedTypes } from '../../core/plan/registry';
import { assertMayChange } from '../../core/policy/authorize';
import type { Afterwards } from '../../core/write/steps';
import { linkOf } from '../../strapi/database/links';
import { lockExclusively, readWithMembersLocked } from '../../strapi/database/locks/organizations';
import { GROUP_COLUMN } from '../../strapi/database/owner-columns';
import { countOf, from, tableOf } from '../../strapi/database/sql';
import { refusal } from '../../strapi/host/errors';
import type { Statement } from '../../strapi/patches/calls';
import { groupsById, ownerOf } from './groups';
import { assertStorableName } from './names';
import { deleteRecordsOf } from './records';
import { organizationSteps } from './steps';

/** The number of documents that these groups own, by content type. Types with none are left out. */
export async function countContent(groups: number[]): Promise<Record<string, number>> {
  const counts: Record<string, number> = {};
  for (const type of scopedTypes()) {
    for (const batch of batches(groups)) {
      // Use the type's relation to its group if it has one, so that rows inserted by SQL count too.
      const query =
        type.parent === GROUP
          ? ownerLinks(type).whereIn('p.id', batch)
          : from(`${tableOf(type.uid)} as v`).whereIn(GROUP_COLUMN, batch);
      const count = await countOf(query, 'v.document_id');
      if (count > 0) counts[type.uid] = (counts[type.uid] ?? 0) + count;
    }
  }
  return counts;
}

export function notEmpty(
  what: 'group' | 'organization',
  groups: Record<string, number>,
  content: Record<string, number>
): Error | undefined {
  const parts = [
    ...Object.entries(groups)
      .filter(([, count]) => count > 0)
      .map(([name, count]) => `${count} ${name === 'children' ? 'child ' : ''}group(s)`),
    ...Object.entries(content).map(([uid, count]) => `${count} of ${uid}`),
  ];
  if (parts.length === 0) return undefined;
  // An owner cannot empty an organization, because their own membership is in its last group.
  const remedy =
    what === 'group'
      ? 'Move or delete them first.'
      : 'To delete it with all that it holds, purge it: in its settings in the admin panel, or with POST /multi-tenant/organizations/:id/purge.';
  return refusal('NOT_EMPTY', `This ${what} still holds ${parts.join(', ')}. ${remedy}`, {
    ...groups,
    content,
  });
}

async function watchDeletion(groups: GroupRef[]): Promise<Afterwards> {
  const ids = groups.map(({ id }) => id);
  const doomed = new Set(ids);
  const { table, sourceColumn, targetColumn } = linkOf(GROUP, 'children');
  const children = await inBatches<number, number>(ids, (batch) =>
    from(table).whereIn(sourceColumn, batch).pluck(targetColumn)
  );
  const error = notEmpty(
    'group',
    { children: children.filter((id) => !doomed.has(id)).length },
    await countContent(ids)
  );
  if (error) throw error;

  const tasks: Array<(() => Promise<void>) | undefined> = [];
  for (const steps of organizationSteps.all()) tasks.push(await steps.beforeGroupsDelete?.(groups));
  return async () => {
    for (const task of tasks) await task?.();
    await deleteRecordsOf(
      'userGroup',
      groups.map(({ documentId }) => documentId)
    );
    forgetAccess();
  };
}

export async function watchGroups(statement: Statement): Promise<Afterwards> {
  for (const { name } of statement.data) assertStorableName(name);
  // A new group's place in the tree is checked when its relations are written, in tree-writes.ts.
  if (statement.type === 'insert') return undefined;
  const groups = await readWithMembersLocked(async () => {
    const found = await groupsById(
      (await statement.matching<{ id: number }>({ id: 'id' })).map(({ id }) => id)
    );
    // Only an empty group can be deleted, so block writes that could add content meanwhile.
    if (statement.type === 'delete')
      await lockExclusively(found.map((group) => group.organization));
    return found;
  });
  const access = await currentAccess();
  for (const group of groups) assertMayChange(access, ownerOf(group), 'manager');
  return statement.type === 'delete' ? watchDeletion(groups) : undefined;
}
