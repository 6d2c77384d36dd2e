import type { Core } from '@strapi/strapi';

import type { Caller } from '../common/caller';
import type { Entitlements } from '../common/entitlements';
import type { OrganizationRef } from '../common/organization';
import type { Assignment, Role } from '../common/roles';
import type { AccountKind } from '../common/uids';
import type { ActivityService } from './activity';
import type {
  Invitation,
  IssuedInvitation,
  Member,
  Organization,
  Place,
  UserGroup,
} from './entities';
import type { LibraryService } from './library';
import type { AuditService, OwnershipService } from './operations';
import type { RoleService } from './roles';
import type { SetupService } from './setup';
import type { DomainService, SiteService } from './sites';
import type { PurgeInput, PurgeReport, TransferService } from './transfer';
import type { OwnWebhookMethods } from './webhooks';

// Accounts and tokens are given by numeric id, organizations and groups by documentId. Unless it
// says otherwise, a method checks the role of the current caller, as a route would.

export interface CurrentScope {
  caller: Caller;
  /** True for code outside a request, and for platform staff who name no organization. */
  unscoped: boolean;
  /** The organization that the request names, member or not, or else the caller's only one. */
  organization: OrganizationRef | null;
  /** The caller's highest role in that organization. */
  role: Role | null;
  /** Every organization in which the caller has a role. */
  organizations: Array<OrganizationRef & { role: Role }>;
}

/** With an account or a token, `organization` narrows as the `X-Tenant-ID` header does. */
export type RunAsTarget =
  | { user: number; organization?: string }
  | { adminUser: number; organization?: string }
  | { token: number; organization?: string }
  /** What this member sees in this organization. Every write is refused, and the view is recorded. */
  | { viewAs: AccountInput; organization: string }
  | { userGroup: string }
  | { organization: string };

export interface ScopeService {
  current(): Promise<CurrentScope>;
  runAs<R>(target: RunAsTarget, fn: () => R | Promise<R>): Promise<R>;
  runUnscoped<R>(fn: () => R | Promise<R>): Promise<R>;
  /** A key shared by callers who can access the same entries. It changes with groups and roles. */
  cacheKey(): Promise<string>;
  /** The tag in the content events of an organization. Default: the one that `current` gives. */
  cacheTag(organization?: string): Promise<string | null>;
}

export interface UserGroupMethods {
  /** The numeric ids of the groups that a user can access, whoever asks. */
  findAllowed(userId: number): Promise<number[]>;
}

export interface ProvisionInput {
  name: string;
  slug?: string;
  settings?: Record<string, unknown>;
  /** A Users & Permissions account to make the owner. */
  owner?: number;
  /** An admin-panel account to make the owner. */
  adminOwner?: number;
  locales?: string[];
  /** The documentId of an organization to copy. A tenant can name only one with `isTemplate`. */
  template?: string;
  /** Only the platform can give these three. In a request, use `runUnscoped`. */
  entitlements?: Entitlements;
  library?: boolean;
  isTemplate?: boolean;
}

export interface OrganizationMethods {
  /**
   * Creates the organization, its root group and its owner in one transaction, whoever asks. It
   * also takes the attributes that the app added.
   */
  provision(
    input: ProvisionInput | (ProvisionInput & Record<string, unknown>)
  ): Promise<Organization & { userGroups: UserGroup[] }>;
  /** Deletes the organization with all that it owns. For the platform's staff and its owners. */
  purge(input: PurgeInput): Promise<PurgeReport>;
}

export type AccountInput = { user: number } | { adminUser: number };

export interface RoleInput {
  /** Default: the role that `customRole` is made from, or else `member`. */
  role?: Role;
  /**
   * The documentId of one of the organization's own roles. A member keeps theirs unless this is
   * given, or `role` changes. Null removes it.
   */
  customRole?: string | null;
}

export type MemberInput = { userGroup: string } & RoleInput & AccountInput;

export interface OwnOrganization extends OrganizationRef {
  /** The caller's highest role in any of its groups. */
  role: Role;
  logo: { url: string; alternativeText: string | null } | null;
  /**
   * Every group that the caller can access. `direct` marks those that the caller is a direct member
   * of. `parent` is null if the caller cannot access the parent.
   */
  userGroups: Array<UserGroup & { role: Role; direct: boolean; parent: string | null }>;
  /**
   * The documentIds of the caller's groups, so that they can leave them. Set only while the
   * organization is inactive, when `userGroups` is empty.
   */
  listedIn?: string[];
}

export interface Paged {
  /** `page` counts from 1, and `pageSize` is 25 by default and at most 100. Default: every row. */
  pagination?: { page?: number; pageSize?: number };
}

export interface MemberService {
  /** For an account that is a member already, this only sets the role, if one is given. */
  add(input: MemberInput): Promise<Member>;
  setRole(input: MemberInput): Promise<Member>;
  remove(input: MemberInput): Promise<Member>;
  /**
   * Ends all of a member's memberships and open invitations in an organization, or none if the
   * caller may not end each. The result has the highest role that they had.
   */
  removeFromOrganization(input: { organization: string } & AccountInput): Promise<Member>;
  /** The direct members of a group: users and then admin accounts, each in the order they joined. */
  list(input: { userGroup: string } & Paged): Promise<Member[]>;
  count(input: { userGroup: string }): Promise<number>;
  /** The current caller's organizations, whichever one the request names. */
  mine(): Promise<OwnOrganization[]>;
}

export interface InvitationInput extends RoleInput {
  email: string;
  userGroup: string;
  /** Default: `user`. */
  kind?: AccountKind;
}

/** Any account of the kind can accept it, until it expires or is used up. It is never mailed. */
export interface JoinLinkInput extends Omit<InvitationInput, 'email'> {
  maxUses: number;
  /** Up to 90. Default: `invitations.expiresInDays`. */
  expiresInDays?: number;
}

export interface InvitationService {
  /** Replaces an earlier invitation of the same email address to the same group. */
  create(input: InvitationInput | JoinLinkInput): Promise<IssuedInvitation>;
  /** The invitations to groups that the caller manages, oldest first. */
  list(filter?: { organization?: string; userGroup?: string } & Paged): Promise<Invitation[]>;
  count(filter?: { organization?: string; userGroup?: string }): Promise<number>;
  /** Issues a new token with a new expiry. The old one stops working. */
  resend(input: { invitation: string }): Promise<IssuedInvitation>;
  revoke(input: { invitation: string }): Promise<Invitation>;
  /**
   * Accepts as the current caller, who is also the subject of `mine` and `decline`. In code, use
   * `runAs({ user })`. An account with a verified email address can give the invitation's
   * documentId instead of the token.
   */
  accept(input: { token: string } | { invitation: string }): Promise<Place & Assignment>;
  /** The open invitations to the caller's own email address. */
  mine(): Promise<Invitation[]>;
  decline(input: { invitation: string }): Promise<Invitation>;
}

export interface TokenBinding {
  token: number;
  name: string;
  userGroup: string;
  role: Role;
}

/** API tokens are the platform's, so only its staff and unscoped code can bind them. */
export interface TokenService {
  /** Replaces any earlier binding. Default role: `member`. */
  bind(input: { token: number; userGroup: string; role?: Role }): Promise<void>;
  /** Lets the token access every organization. */
  markPlatformWide(input: { token: number }): Promise<void>;
  /**
   * A manager of the token's group may also unbind it. A token that an owner created is deleted.
   */
  unbind(input: { token: number }): Promise<void>;
  /** The tokens bound to those groups of an organization that the caller manages. */
  list(input: { organization: string }): Promise<TokenBinding[]>;
}

/** Strapi's webhooks are the platform's too. `webhook` is the id that Strapi gave one. */
export interface WebhookService {
  /**
   * Sends the webhook the events of one organization, or of the entries that a member of one group
   * can read, plus those of shared and library entries. The organization or group is given by
   * documentId. Replaces any earlier binding.
   */
  bind(
    input: { webhook: number | string } & ({ organization: string } | { userGroup: string })
  ): Promise<void>;
  /** Sends the webhook every event in full. */
  markPlatformWide(input: { webhook: number | string }): Promise<void>;
  /** An unbound webhook is told which tenant entries changed, but gets none of their content. */
  unbind(input: { webhook: number | string }): Promise<void>;
}

/** What `strapi.plugin('multi-tenant').service(name)` returns, by name. */
export interface TenancyServices {
  scope: ScopeService;
  'user-group': Core.CoreAPI.Service.CollectionType & UserGroupMethods;
  organization: Core.CoreAPI.Service.CollectionType & OrganizationMethods;
  member: MemberService;
  invitation: InvitationService;
  token: TokenService;
  webhook: WebhookService & OwnWebhookMethods;
  activity: ActivityService;
  role: RoleService;
  transfer: TransferService;
  domain: DomainService;
  site: SiteService;
  ownership: OwnershipService;
  audit: AuditService;
  setup: SetupService;
  library: LibraryService;
}
