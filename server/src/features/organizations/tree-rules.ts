import { MAX_TREE_DEPTH } from '../../common/limits';
import type { GroupRef } from '../../common/organization';
import type { Access } from '../../core/context/access';
import { ancestorsOf, descendantsOf } from '../../core/ownership/group-tree';
import { assertMayChange } from '../../core/policy/authorize';
import { refusal } from '../../strapi/host/errors';
import { groupsById } from './groups';

export const inOtherOrganization = (): Error =>
  refusal(
    'PARENT_IN_OTHER_ORGANIZATION',
    'A group and its parent must be in the same organization. Choose another parent.'
  );

/** Validates a group's new place in the tree. Call it after the links are written. */
export async function assertFitsTree(group: GroupRef, parents: number[]): Promise<void> {
  if (parents.length > 1)
    throw refusal('INVALID_INPUT', 'A group has at most one parent. Name only one.');
  if (parents.length === 0) return;
  const [parent] = await groupsById(parents);
  if (parent.organization !== group.organization) throw inOtherOrganization();

  const ancestors = await ancestorsOf(group.id);
  if (ancestors.some(({ id }) => id === group.id)) {
    throw refusal(
      'TREE_LOOP',
      'A group cannot be moved under itself or a group below it. Choose another parent.'
    );
  }
  const depth = ancestors.length + 1 + ((await descendantsOf(group.id)).at(-1)?.distance ?? 0);
  if (depth > MAX_TREE_DEPTH) {
    throw refusal(
      'LIMIT_REACHED',
      `The group tree is limited to a depth of ${MAX_TREE_DEPTH}. Choose a parent nearer the root.`,
      {
        limit: 'depth',
        max: MAX_TREE_DEPTH,
      }
    );
  }
}

/**
 * Adding or removing a child group requires a manager of the parent. A root group requires an
 * owner.
 */
export function assertManagesPlace(
  access: Access,
  { organization }: GroupRef,
  parent: number | undefined
): void {
  assertMayChange(
    access,
    { group: parent ?? null, organization },
    parent === undefined ? 'owner' : 'manager',
    parent === undefined ? 'organization' : 'group'
  );
}
