import type { Role, WriteAction } from '../../common/roles';
import { FILE, FOLDER } from '../../common/uids';
import type { Access } from '../context/access';
import type { ScopedType } from '../plan/scoped-types';

// A contributor differs from a member in one way: nothing that a contributor writes goes live.

/**
 * The lowest role that can add an entry. A contributor can add a draft, a file or a folder, because
 * none of them shows anywhere yet.
 */
export const roleToAdd = ({ uid, draftAndPublish }: ScopedType): Role =>
  draftAndPublish || uid === FILE || uid === FOLDER ? 'contributor' : 'member';

/** The lowest role for an action. With Draft & Publish, `update` changes only the draft. */
export function roleFor(type: ScopedType, action: WriteAction): Role {
  if (action === 'create') return roleToAdd(type);
  return action === 'update' && type.draftAndPublish ? 'contributor' : 'member';
}

/** The action that stores a new row with this `publishedAt`. */
export const actionToInsert = (type: ScopedType, publishedAt: unknown): WriteAction =>
  type.draftAndPublish && publishedAt ? 'publish' : 'create';

/**
 * Whether the caller may save a draft that they cannot publish: as a contributor, or under a limit.
 * If not, the queries that tell a draft from a published version are skipped.
 */
export const contributesSomewhere = ({ grants }: Access): boolean =>
  [...grants.values()].some(
    ({ groups, shares }) => shares || [...groups.values()].includes('contributor')
  );
