import { setImmediate } from 'node:timers/promises';

import type { OrganizationRef } from '../../common/organization';
import { atLeast } from '../../common/roles';
import { parse } from '../../core/api/input';
import { roleOver } from '../../core/context/access';
import { currentAccess } from '../../core/context/current-access';
import { currentScope, runIn } from '../../core/context/scope';
import { assertPlatform, assertRole } from '../../core/policy/authorize';
import { unlimited } from '../../core/policy/limits';
import { documentIdsOf } from '../../strapi/database/pages';
import type { ActivityFilter, ActivityService } from '../../types';
import { groupsById, ownerOf, requireGroup } from '../organizations/groups';
import { meantOrganization } from '../organizations/owned';
import { CSV_HEADER, csvOf } from './csv';
import { withDeletedBelow } from './deleted-groups';
import { describe } from './describe';
import { filterInput, listInput } from './inputs';
import { allPages, cursorOf, readPage, type Selection } from './pages';
import { pruneActivity } from './prune';

/** The documentIds of the groups whose records the caller gets. Undefined for all records. */
async function visibleGroups(
  { id: organization, documentId }: Pick<OrganizationRef, 'id' | 'documentId'>,
  wanted?: string
): Promise<string[] | undefined> {
  const whole = { group: null, organization };
  assertRole(await currentAccess(), whole, 'manager', 'organization');
  const access = unlimited(await currentAccess());
  // An owner may also ask for a group that has been deleted.
  if (roleOver(access, whole) === 'owner') return wanted ? [wanted] : undefined;
  const roles = [...(access.grants.get(organization)?.groups ?? [])];
  const groups = await groupsById(
    roles.flatMap(([id, role]) => (atLeast(role, 'manager') ? id : []))
  );
  const visible = await withDeletedBelow(documentId, documentIdsOf(groups));
  if (!wanted) return visible;
  if (!visible.includes(wanted)) assertRole(access, ownerOf(await requireGroup(wanted)), 'manager');
  return [wanted];
}

async function authorized({
  userGroup,
  ...filter
}: ActivityFilter): Promise<Selection & { id: number; name: string | null }> {
  const meant = await meantOrganization(filter.organization, 'records');
  const groups = await visibleGroups(meant, userGroup);
  return { ...filter, id: meant.id, name: meant.name, organization: meant.documentId, groups };
}

export const activity: ActivityService = {
  async list(input = {}) {
    const { cursor, pageSize, ...filter } = parse(listInput, input);
    const selection = await authorized(filter);
    const found = await readPage(selection, pageSize + 1, cursor);
    return {
      records: await describe(found.slice(0, pageSize), selection),
      next: found.length > pageSize ? cursorOf(found[pageSize - 1]) : null,
    };
  },

  async csv(input = {}) {
    const selection = await authorized(parse(filterInput, input));
    // The parts may be read after the caller's `runAs` block has ended.
    const scope = currentScope();
    return (async function* parts(): AsyncGenerator<string> {
      yield CSV_HEADER;
      for await (const page of allPages(selection)) {
        yield csvOf(await runIn(scope, () => describe(page, selection)));
        // SQLite answers without I/O, so other requests would otherwise wait until the end.
        await setImmediate();
      }
    })();
  },

  async prune() {
    assertPlatform(await currentAccess(), 'prune activity');
    return { deleted: await pruneActivity() };
  },
};
