// The types that the admin panel's screens share with their routes under /multi-tenant/manage.

import type { Entitlements, LimitName } from '../common/entitlements';
import type { OrganizationRef } from '../common/organization';
import type { Assignment, Role } from '../common/roles';
import type { Level } from '../common/schemas';
import type { SCREEN_ACTIONS } from '../common/screen-actions';
import type { ShownField } from '../common/settings-form';
import type { AccountKind } from '../common/uids';
import type { Invitation, IssuedInvitation, Member, Place } from './entities';
import type { TokenBinding } from './services';

export type { AccountKind, Entitlements, ShownField, Invitation, Member, Place, Role };
export type { OrganizationState } from '../common/organization';
export type { AuditReport, Finding } from './operations';
export type { LibraryUse } from './library';
export type * from './member-file';
export type { Assignment, CustomRole, EntryAction, RoleChoices, RolePermission } from './roles';
export type { Domain } from './sites';
export type { PurgeReport } from './transfer';

export type ScreenActions = typeof SCREEN_ACTIONS;

export interface PageOf<Item> {
  items: Item[];
  total: number;
  pageCount: number;
}

export interface Viewer {
  /** Whether the signed-in account is platform staff. */
  platform: boolean;
}

interface OrganizationFace extends OrganizationRef {
  /** The image's URL. */
  logo: string | null;
  library: boolean;
  isTemplate: boolean;
}

/** The counts cover the groups that the caller can access. */
export interface OrganizationRow extends OrganizationFace {
  groups: number;
  members: number;
}

export interface OrganizationDetails extends OrganizationFace {
  /** The caller's highest role in it. */
  role: Role;
  /** The same without their custom roles, which manage only people. */
  plainRole?: Role;
  settings: Record<string, unknown> | null;
  entitlements: Entitlements | null;
  locales: string[];
  appLocales: Array<{ code: string; name: string }>;
  settingsForm: ShownField[];
  siteUrl: string | null;
  /** The host name that its custom domains point to. */
  domainTarget: string | null;
  /** Whether the caller's invitations create admin accounts. */
  createsAccounts: boolean;
  /** For staff only. */
  newEditors: NewEditors | null;
}

/** How much of something an organization has, and its limit if there is one. */
export interface Usage {
  name: Exclude<LimitName, 'organizationsPerUser'>;
  used: number;
  max: number | null;
}

export interface OrganizationChanges {
  name?: string;
  slug?: string;
  state?: OrganizationRef['state'];
  settings?: Record<string, unknown> | null;
  entitlements?: Entitlements | null;
  locales?: string[];
  library?: boolean;
  isTemplate?: boolean;
  /** The id of an image in the media library. */
  logo?: number | null;
}

export interface Person {
  email: string;
  kind: AccountKind;
}

export interface NewOrganizationInput {
  name: string;
  slug?: string;
  template?: string;
  owner?: Person;
  newEditors?: NewEditors | null;
}

/** What an invitation needs in order to create an admin account. */
export interface NewEditors {
  /** The code of the Strapi role that such an account gets. */
  role: string;
  /** Whether the invitations of owners and managers create accounts too, or only those of staff. */
  delegated: boolean;
}

export interface RoleOffer {
  code: string;
  name: string;
  /** The plugin's own, which is made when it is first chosen. */
  readyMade: boolean;
}

/** What someone who has an invitation's token may see before they use it. */
export interface InvitationOffer extends Place, Pick<Invitation, 'email' | 'role'> {
  /** The name of its custom role. */
  roleName?: string;
  /** The token creates an account, and the email address has none yet. */
  signUp: boolean;
}

export interface OwnInvitations {
  invitations: Array<Invitation & Pick<InvitationOffer, 'roleName'>>;
  /** Whether the account can accept them without their links. */
  proved: boolean;
}

/** `link` is null for a front-end account where `invitations.link` is not configured. */
export interface SentInvitation extends IssuedInvitation {
  link: string | null;
  /** Where the sign-up link is, if there is one: only in the mail, or in `link` too. */
  signUp: 'mail' | 'link' | null;
  /** For a new join link: the member limit lets no new person in. */
  isFull?: boolean;
}

/**
 * The result of adding a person. An account whose email address the platform entered becomes a
 * member at once. Any other email address gets an invitation.
 */
export interface Admission {
  member?: Member;
  /** What became of the mail that tells a person who was added at once. */
  mail?: IssuedInvitation['mail'];
  invitation?: SentInvitation;
}

export interface CreatedOrganization extends Admission {
  documentId: string;
}

export interface GroupNode {
  documentId: string;
  name: string | null;
  /** Null for a root, and where the caller cannot access the parent. */
  parent: string | null;
  /** The caller's role in it. */
  role: Role;
  /** The same without their custom roles, which manage only people. */
  plainRole?: Role;
  members: number;
}

export interface MemberRow extends Member {
  /** Why the account has access: it is in the group, in a group above it, or is an owner. */
  access: 'direct' | 'inherited' | 'owner';
  /** The group that the account is a direct member of. Null if the caller cannot access it. */
  listedIn: Place['userGroup'] | null;
  /** No other membership has the role `owner`, so this one cannot end or get a lower role. */
  isLastOwner: boolean;
}

/** What would follow from removing a member, or from giving them a lower role. */
export interface ChangeEffect {
  isCaller: boolean;
  /** Platform staff keep their access anyway. */
  isStaff: boolean;
  /** The memberships that they would keep, in groups that the caller can access. */
  remaining: Array<{ userGroup: string } & Assignment>;
  hasOtherGroups: boolean;
  /** How many of the invitations and join links that they sent would stop working. */
  invitations: number;
}

export interface PersonRow extends Pick<Person, 'kind'> {
  /** The account's id. Null for someone who is only invited. */
  id: number | null;
  /** Null for other people, unless the caller is a manager of one of their groups. */
  email: string | null;
  name: string | null;
  /** An `unregistered` member has an account that cannot sign in yet. */
  status: 'active' | 'unregistered' | 'blocked' | 'invited' | 'expired' | 'invalid';
  /** Whether the caller may remove them from the whole organization. The last owner must stay. */
  removable: boolean;
  places: Array<{
    userGroup: string;
    role: Role;
    customRole?: string;
    /** Whether the caller may give this member another role here. */
    isChangeable?: boolean;
    invitation?: Pick<Invitation, 'documentId' | 'status'>;
  }>;
}

export interface TokenRow extends TokenBinding {
  /** Whether the organization created the token. If so, unbinding deletes it. */
  own: boolean;
  expiresAt: string | null;
}

export interface CreatedToken {
  key: string;
  /** The display names of the types that it reads. */
  types: string[];
}

export interface Account extends Person {
  id: number;
}

export interface BindableToken {
  token: number;
  name: string;
}

export interface TypeIsolation {
  uid: string;
  name: string;
  /** `directory` is for groups and organizations, and `accounts` for an isolated user list. */
  status: 'scoped' | 'platform' | 'open' | 'directory' | 'accounts';
  /** The relations that lead to a group, joined by dots. For an open type, those that could. */
  paths: string[];
  level: Level;
  public: boolean;
  /** Its options that let entries cross between groups. */
  sharing: Array<'library' | 'inherit' | 'submissions'>;
}

export interface ReachedGroup {
  documentId: string;
  /** Its path, if another group has the same name. */
  name: string | null;
  organization: string | null;
  role: Role;
  access: MemberRow['access'];
  /** The name of the group that the account is a direct member of. */
  listedIn: string | null;
}

export interface ReachReport {
  platform: boolean;
  blocked: boolean;
  /** The names of the account's organizations that are inactive, and so not accessible. */
  closed: Array<string | null>;
  groups: PageOf<ReachedGroup>;
}

export interface WebhookEvents {
  events: string[];
  webhooks: Array<{ id: string; name: string; url: string; events: string[] }>;
}

/** One of Strapi's webhooks, and whose events it receives. */
export interface WebhookRow {
  id: string;
  name: string;
  url: string;
  isEnabled: boolean;
  platformWide: boolean;
  /** For a webhook that is bound to a group, the organization of that group. */
  organization: { documentId: string; name: string | null; slug: string | null } | null;
  userGroup: { documentId: string; name: string | null } | null;
}
