import { groupBy } from '../../common/collections';
import { isDocumentId } from '../../common/ids';
import type { GroupRef } from '../../common/organization';
import type { Owner } from '../../common/owner';
import { GROUP, ORGANIZATION } from '../../common/uids';
import { bypass } from '../../core/context/bypass';
import { groupIdsIn } from '../../core/ownership/group-tree';
import { inBatches, ownerColumns } from '../../core/ownership/versions';
import { isAccessible } from '../../core/read/visible';
import { linkOf } from '../../strapi/database/links';
import { from, type Query, run, tableOf } from '../../strapi/database/sql';
import { refusal } from '../../strapi/host/errors';
import { host } from '../../strapi/host/host';
import type { Organization } from '../../types/entities';

const selectGroups = (): Query =>
  from(`${tableOf(GROUP)} as g`)
    .select({
      id: 'g.id',
      documentId: 'g.document_id',
      name: 'g.name',
      organization: ownerColumns(GROUP, 'g').organization,
    })
    .orderBy('g.id');

/** The lookups in this file are unscoped, except for `requireGroup` and `requireOrganization`. */
export const groupsById = (ids: readonly number[]): Promise<GroupRef[]> =>
  inBatches(ids, (batch) => selectGroups().whereIn('g.id', batch));

export const groupsByDocumentId = (documentIds: readonly unknown[]): Promise<GroupRef[]> =>
  inBatches(documentIds.filter(isDocumentId), (batch) =>
    selectGroups().whereIn('g.document_id', batch)
  );

export const groupsIn = (organization: number): Promise<GroupRef[]> =>
  run(selectGroups().whereIn('g.id', groupIdsIn(organization)));

/** The id of each group's parent. */
export async function parentsIn(organization: number): Promise<Map<number, number>> {
  const { table, sourceColumn, targetColumn } = linkOf(GROUP, 'parent');
  const links = await run<Array<{ child: number; parent: number }>>(
    from(table)
      .select({ child: sourceColumn, parent: targetColumn })
      .whereIn(sourceColumn, groupIdsIn(organization))
  );
  return new Map(links.map(({ child, parent }) => [child, parent]));
}

export const ownerOf = ({ id, organization }: GroupRef): Owner => ({ group: id, organization });

export const groupNotFound = (): Error =>
  refusal(
    'NOT_FOUND',
    'There is no user group with this documentId that you reach. Check the documentId.'
  );

/** Finds a group that the caller can access. Another tenant's is refused as if it were missing. */
export async function requireGroup(documentId: unknown): Promise<GroupRef> {
  const [group] = await groupsByDocumentId([documentId]);
  if (group && (await isAccessible(GROUP, group.id))) return group;
  throw groupNotFound();
}

export const organizationById = (id: number): Promise<Organization> =>
  bypass('service bookkeeping', () => host().db.query(ORGANIZATION).findOne({ where: { id } }));

/** Finds one of the caller's organizations. Any other is refused as if it were missing. */
export async function requireOrganization(documentId: unknown): Promise<Organization> {
  const organization =
    isDocumentId(documentId) &&
    (await host().db.query(ORGANIZATION).findOne({ where: { documentId } }));
  if (organization) return organization;
  throw refusal(
    'NOT_FOUND',
    'There is no organization with this documentId that you belong to. Check the documentId.'
  );
}

/** Maps a group's id to the ids that one of its relations links to. */
export type GroupLinks = Map<number, number[]>;

/** Reads one relation of these groups, or of all groups if none are given. */
export async function groupLinks(attribute: string, groups?: number[]): Promise<GroupLinks> {
  const { table, sourceColumn, targetColumn } = linkOf(GROUP, attribute);
  const links = (): Query =>
    from(table)
      .distinct({ source: sourceColumn, target: targetColumn })
      .whereNotNull(targetColumn)
      .orderBy('target');
  const rows: Array<{ source: number; target: number }> = groups
    ? await inBatches(groups, (batch) => links().whereIn(sourceColumn, batch))
    : await run(links());
  return new Map(
    [...groupBy(rows, ({ source }) => source)].map(([source, same]) => [
      source,
      same.map(({ target }) => target),
    ])
  );
}
