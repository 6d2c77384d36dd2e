import type { Caller } from '../../common/caller';
import type { Access } from './access';

/** Who is asking, for the length of one request or one `runAs` block. */
export interface Scope {
  caller: Caller;
  /** The slug or documentId of the organization that the header or `runAs` names. */
  tenantId?: string;
  /** The HTTP request, whose path, host or `Origin` may name one instead. */
  request?: object;
  /** Whether accounts are visible regardless of tenancy, as signing in needs. */
  accountsOpen: boolean;
  /** Set in a callback that a database connection fires, where the real caller is unknown. */
  isLost?: boolean;

  /** The documentId of the group that new entries go to when their data names none. */
  defaultGroup?: string;
  /** By type, the ids of entries that the caller has created without a role, and may read back. */
  submitted?: Map<string, number[]>;
  /** The components that the caller has just written, which may not be attached to an entry yet. */
  ownComponents?: Set<string>;
  /** The access that was loaded last. A request that touches no scoped type loads none. */
  access?: Access;
}
