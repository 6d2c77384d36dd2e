import type { Role } from '../../common/roles';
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

/** The lowest role that changes a draft of this type. */
export const roleToDraft = ({ draftAndPublish }: ScopedType): Role =>
  draftAndPublish ? 'contributor' : 'member';

/** The lowest role that stores a new row with this `publishedAt`. */
export const roleToInsert = (type: ScopedType, publishedAt: unknown): Role =>
  type.draftAndPublish && publishedAt ? 'member' : roleToAdd(type);

/**
 * Whether the caller is a contributor in any group. If not, the queries that tell a draft from a
 * published version are skipped.
 */
export const contributesSomewhere = ({ grants }: Access): boolean =>
  [...grants.values()].some(({ groups }) => [...groups.values()].includes('contributor'));
