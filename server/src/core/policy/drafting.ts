import type { Role } from '../../common/roles';
import { FILE, FOLDER } from '../../common/uids';
import type { Access } from '../context/access';
import type { ScopedType } from '../plan/scoped-types';

// What sets a contributor apart from a member: nothing that they write is live.

/** The lowest role that adds a draft of this type, or a file or folder, which shows nowhere yet. */
export const roleToAdd = ({ uid, draftAndPublish }: ScopedType): Role =>
  draftAndPublish || uid === FILE || uid === FOLDER ? 'contributor' : 'member';

/** The lowest role that changes a draft of this type. */
export const roleToDraft = ({ draftAndPublish }: ScopedType): Role =>
  draftAndPublish ? 'contributor' : 'member';

/** The lowest role that stores a new row with this `publishedAt`. */
export const roleToInsert = (type: ScopedType, publishedAt: unknown): Role =>
  type.draftAndPublish && publishedAt ? 'member' : roleToAdd(type);

/** Everyone else is spared the queries that tell a draft from a published version. */
export const contributesSomewhere = ({ grants }: Access): boolean =>
  [...grants.values()].some(({ groups }) => [...groups.values()].includes('contributor'));
