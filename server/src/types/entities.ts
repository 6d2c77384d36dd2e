import type { Entitlements } from '../common/entitlements';
import type { OrganizationState } from '../common/organization';
import type { Assignment } from '../common/roles';
import type { AccountKind } from '../common/uids';

export interface Organization {
  id: number;
  documentId: string;
  name: string | null;
  slug: string | null;
  /** Empty counts as active. */
  state: OrganizationState | null;
  settings: Record<string, unknown> | null;
  entitlements: Entitlements | null;
  /** The codes of its languages, the default first. Empty means all of the app's. */
  locales: string[] | null;
  /** Its files, and its published entries of `library` types, are offered to every tenant. */
  library: boolean | null;
  /** Tenants may start an organization as a copy of it. */
  isTemplate: boolean | null;
}

export interface UserGroup {
  id: number;
  documentId: string;
  name: string | null;
}

/** A direct member of a group. */
export interface Member extends Assignment {
  /** The account's id and documentId. */
  id: number;
  documentId: string;
  kind: AccountKind;
  /** In a list, null for other people unless the caller is a manager of the group. */
  email: string | null;
  username: string | null;
  /** Given in place of `email`: an admin-panel account's full name, or else the username. */
  name?: string | null;
}

/** The organization and group of a member or an invitation. */
export interface Place {
  organization: Pick<Organization, 'documentId' | 'name' | 'slug'> | null;
  userGroup: Pick<UserGroup, 'documentId' | 'name'>;
}

export interface Invitation extends Place, Assignment {
  documentId: string;
  /** Empty for a join link. */
  email: string;
  /** How many accounts can join by a join link. Null for the invitation of an email address. */
  maxUses: number | null;
  uses: number;
  /** The kind of account that can accept it. */
  kind: AccountKind;
  expiresAt: string;
  expired: boolean;
  /** Only a `pending` invitation can be accepted. */
  status: 'pending' | 'expired' | 'invalid';
  /** Why it is `invalid`. For the first two, a manager can send it again. */
  reason?: 'senderLostAccess' | 'senderRoleTooLow' | 'organizationInactive';
  createdAt: string;
}

/** The only form in which a token is ever given out. */
export interface IssuedInvitation extends Invitation {
  token: string;
  /** It took the place of an earlier one, whose token has stopped working. */
  replaced: boolean;
  /** `skipped` where no `invitations.link` is configured. A failure leaves the invitation valid. */
  mail: 'sent' | 'skipped' | 'failed';
}
