import { groupBy } from '../../common/collections';
import { ACTIVITY, GROUP } from '../../common/uids';
import { inBatches } from '../../core/ownership/versions';
import { linkOf } from '../../strapi/database/links';
import { from, run, tableOf } from '../../strapi/database/sql';
import type { OrganizationSteps } from '../organizations/steps';
import { record } from './insert';

// A group's deletion is recorded in its parent, with its name. That record outlives the group's
// own, and tells who may still see them. Otherwise a manager could hide their tracks.

export const groupDeletions: OrganizationSteps = {
  async beforeGroupsDelete(groups) {
    const { table, sourceColumn, targetColumn } = linkOf(GROUP, 'parent');
    const links = await inBatches<number, { child: number; parent: string }>(
      groups.map(({ id }) => id),
      (batch) =>
        from(`${table} as l`)
          .join(`${tableOf(GROUP)} as p`, 'p.id', `l.${targetColumn}`)
          .select({ child: `l.${sourceColumn}`, parent: 'p.document_id' })
          .whereIn(`l.${sourceColumn}`, batch)
    );
    const parents = new Map(links.map(({ child, parent }) => [child, parent]));
    return () =>
      record(
        { action: 'group.delete' },
        groups.map(({ id, organization, documentId, name }) => ({
          organization,
          group: parents.get(id) ?? documentId,
          documentId,
          name,
        }))
      );
  },
};

interface DeletedGroup {
  documentId: string;
  name: string | null;
  parent: string;
}

export const deletedGroupsOf = (organization: string): Promise<DeletedGroup[]> =>
  run(
    from(tableOf(ACTIVITY))
      .select({ documentId: 'subject', name: 'subject_name', parent: 'owning_group' })
      .where({ organization, action: 'group.delete' })
  );

/** These groups, and the deleted ones that were below them. */
export async function withDeletedBelow(organization: string, groups: string[]): Promise<string[]> {
  const below = groupBy(await deletedGroupsOf(organization), ({ parent }) => parent);
  const found = new Set(groups);
  for (const group of found)
    for (const { documentId } of below.get(group) ?? []) found.add(documentId);
  return [...found];
}
