import type { Caller } from '../../common/caller';
import type { Reach } from './access';

/** Who is asking, for the length of one request or one `runAs` block. */
export interface Scope {
  caller: Caller;
  /** The slug or documentId of the organization that the header or `runAs` names. */
  naming?: string;
  /** The HTTP request, whose path, host or `Origin` may name one instead. */
  request?: object;
  /** Whether accounts are visible regardless of tenancy, as signing in needs. */
  accountsOpen: boolean;
  /** Set where a database connection fires a callback, so that nothing tells whose code it is. */
  isLost?: boolean;
  /** Set once a public type is read. From then on, strangers see no accounts. */
  readsPublic?: boolean;
  /** The documentId of the group that new entries go to when their data names none. */
  defaultGroup?: string;
  /** By type, the ids of the rows that the caller has just submitted, and reads for that reason. */
  submitted?: Map<string, number[]>;
  /** The latest that was loaded. A request that touches no owned type loads none. */
  reach?: Reach;
}
