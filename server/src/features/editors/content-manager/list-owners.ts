import compact from 'lodash/compact.js';
import map from 'lodash/map.js';

import { isRecord, unique } from '../../../common/collections';
import type { Owner } from '../../../common/owner';
import { rowKeys } from '../../../common/rows';
import { FILE, FOLDER, ORGANIZATION } from '../../../common/uids';
import { roleOver } from '../../../core/context/access';
import { currentAccess } from '../../../core/context/current-access';
import { ownersOf } from '../../../core/ownership/entry-owners';
import { scopedType } from '../../../core/plan/registry';
import type { ScopedType } from '../../../core/plan/scoped-types';
import { perRequest } from '../../../strapi/app/request';
import { refusal } from '../../../strapi/host/errors';
import { host } from '../../../strapi/host/host';
import { adminRouteRules, type RouteRule } from '../../../strapi/patches/admin-routes';
import { addToListFilters } from '../../../strapi/patches/content-manager';
import type { EntryOwnership, Named } from '../../../types/editor';
import { readOnlySourceOf } from '../../sharing/rules';
import { allowedActions } from '../caller/allowed';
import { namedGroups } from '../caller/group-paths';

const organizationsWith = (ids: Array<number | null>): Promise<Array<Named & { id: number }>> =>
  host()
    .db.query(ORGANIZATION)
    .findMany({
      select: ['id', 'documentId', 'name'],
      where: { id: { $in: compact(unique(ids)) } },
    });

/**
 * Says what the caller may do with the entries of each owner. It names only those groups and
 * organizations that the caller has access to.
 */
export async function describeOwners(type: ScopedType, owners: Owner[]): Promise<EntryOwnership[]> {
  const access = await currentAccess();
  const own = owners.filter((owner) => roleOver(access, owner));
  const groups = await namedGroups(compact(unique(map(own, 'group'))));
  // A tenant's editor sees just the organizations that their access has loaded.
  const visible = access.platform
    ? await organizationsWith(map(owners, 'organization'))
    : map([...access.grants.values()], 'organization');
  const organizations = new Map<unknown, Named>(
    visible.map(({ id, documentId, name }) => [id, { documentId, name }])
  );
  return owners.map((owner) => ({
    organization: organizations.get(owner.organization) ?? null,
    userGroup: groups.get(owner.group) ?? null,
    borrowed: readOnlySourceOf(type, access, owner),
    may: allowedActions(type, access, owner),
  }));
}

/** The list's two extra filters, each with the path from the group to the name that it tests. */
const FILTERS: Record<string, string[]> = {
  tenancyGroup: ['name'],
  tenancyOrganization: ['organization', 'name'],
};

const OPERATORS = ['$eq', '$ne', '$containsi', '$null', '$notNull'];

function ownerFilter(type: ScopedType, name: string, test: unknown): object {
  const isValid =
    isRecord(test) &&
    Object.entries(test).every(
      ([operator, value]) =>
        OPERATORS.includes(operator) && typeof value === 'string' && !value.includes('\0')
    );
  if (isValid)
    return [...type.path, ...FILTERS[name]].reduceRight((inner, key) => ({ [key]: inner }), test);
  throw refusal('INVALID_INPUT', `"${name}" takes a text and one of ${OPERATORS.join(', ')}.`);
}

/**
 * Takes the two filters out of the query and returns them as database filters. Strapi would drop
 * them, as it does every filter on a field that the role may not read.
 */
function takeOwnerFilters(type: ScopedType, filters: unknown): object[] {
  if (!isRecord(filters) || !Array.isArray(filters.$and)) return [];
  const taken: object[] = [];
  filters.$and = filters.$and.filter((filter) => {
    const name = Object.keys(FILTERS).find((key) => isRecord(filter) && key in filter);
    if (name) taken.push(ownerFilter(type, name, filter[name]));
    return !name;
  });
  return taken;
}

const listing = perRequest<{ uid: string; filters: object[] }>();

function listFilters(uid: string): object[] {
  const current = listing.get();
  return current?.uid === uid ? current.filters : [];
}

interface Row {
  id: number;
  tenancy?: EntryOwnership;
}

async function addOwners(type: ScopedType, results: Row[]): Promise<void> {
  const rows = [...(await ownersOf(rowKeys(type.uid, map(results, 'id')))).values()];
  const owners = await describeOwners(type, rows);
  const byRow = new Map(rows.map(({ id }, index) => [id, owners[index]]));
  for (const row of results) row.tenancy = byRow.get(row.id);
}

const listWithOwners: RouteRule = async (ctx, next) => {
  const type = scopedType(ctx.params.model);
  if (!type) return next();
  await listing.during(
    ctx,
    { uid: type.uid, filters: takeOwnerFilters(type, ctx.query.filters) },
    next
  );
  await addOwners(type, (ctx.body as { results?: Row[] }).results ?? []);
};

/** Strapi puts files in `results`, folders in `data`, and a single file in the body itself. */
const mediaWithOwners =
  (uid: string): RouteRule =>
  async (ctx, next) => {
    await next();
    const type = scopedType(uid);
    if (!type || ctx.status !== 200) return;
    const body = ctx.body as Row & { results?: Row[]; data?: Row | Row[] };
    await addOwners(type, [body.results ?? body.data ?? body].flat());
  };

/**
 * Adds `tenancy` to each row of the Content Manager's lists and of the media library, and lets
 * editors filter entries by their owner.
 */
export function installListOwners(): void {
  adminRouteRules.add({ routes: ['content-manager::collection-types.find'], rule: listWithOwners });
  adminRouteRules.add({ routes: ['upload::admin-file.find*'], rule: mediaWithOwners(FILE) });
  // In the folder tree only the top level gets it, because a subfolder has its parent's owner.
  adminRouteRules.add({
    routes: ['upload::admin-folder.find*', 'upload::admin-folder.getStructure'],
    rule: mediaWithOwners(FOLDER),
  });
  addToListFilters(listFilters);
}
