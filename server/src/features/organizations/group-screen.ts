import { z } from 'zod';

import type { GroupRef } from '../../common/organization';
import type { Role } from '../../common/roles';
import { GROUP } from '../../common/uids';
import { documentId, nameInput, parse } from '../../core/api/input';
import { currentGrant } from '../../core/api/screens';
import { roleOver } from '../../core/context/access';
import { currentAccess } from '../../core/context/current-access';
import { assertMayChange } from '../../core/policy/authorize';
import { unlimited } from '../../core/policy/limits';
import { createDocument } from '../../strapi/app/entries';
import { run } from '../../strapi/database/sql';
import { host } from '../../strapi/host/host';
import type { UserGroup } from '../../types';
import type { GroupNode } from '../../types/screens';
import { accessibleGroups, countMembersBy } from './accessible-groups';
import { ownerOf, parentsIn, requireGroup } from './groups';
import { assertManagesPlace } from './tree-rules';

const groupInput = z.strictObject({ name: nameInput, parent: documentId.nullable() });

/** The groups that the caller can access in the current organization. */
export async function groupTree(): Promise<Array<GroupNode & { id: number }>> {
  const access = await currentAccess();
  const organization = (await currentGrant()).organization.id;
  const accessible = await accessibleGroups([organization]);
  const groups = await run<UserGroup[]>(
    accessible().select({ id: 'g.id', documentId: 'g.document_id', name: 'g.name' }).orderBy('g.id')
  );
  const members = await countMembersBy(accessible, 'g.id');
  const parents = await parentsIn(organization);
  const documentIds = new Map<number | undefined, string>(
    groups.map((group) => [group.id, group.documentId])
  );
  const plain = unlimited(access);
  return groups.map((group) => ({
    ...group,
    parent: documentIds.get(parents.get(group.id)) ?? null,
    role: roleOver(access, { group: group.id, organization }) as Role,
    plainRole: roleOver(plain, { group: group.id, organization }),
    members: members.get(group.id) ?? 0,
  }));
}

const parentId = async (parent: string | null): Promise<number | null> =>
  parent === null ? null : (await requireGroup(parent)).id;

async function managedGroup(userGroup: unknown): Promise<GroupRef> {
  const group = await requireGroup(userGroup);
  assertMayChange(await currentAccess(), ownerOf(group), 'manager');
  return group;
}

export async function createGroup(input: unknown): Promise<Pick<UserGroup, 'documentId'>> {
  const { name, parent } = parse(groupInput.partial({ parent: true }), input);
  const { organization } = await currentGrant();
  const created = await createDocument<UserGroup>(GROUP, {
    name,
    parent: await parentId(parent ?? null),
    organization: organization.id,
  });
  return { documentId: created.documentId };
}

export async function updateGroup(userGroup: unknown, input: unknown): Promise<void> {
  const { name, parent } = parse(groupInput.partial(), input);
  const group = await managedGroup(userGroup);
  // Check here, because Strapi would keep a link to a parent that the caller cannot see, and still
  // report success.
  if (parent === null) assertManagesPlace(await currentAccess(), group, undefined);
  const data: object = {
    ...(name !== undefined && { name }),
    ...(parent !== undefined && { parent: await parentId(parent) }),
  };
  await host().documents(GROUP).update({ documentId: group.documentId, data });
}

export async function deleteGroup(userGroup: unknown): Promise<void> {
  const group = await managedGroup(userGroup);
  await host().documents(GROUP).delete({ documentId: group.documentId });
}
