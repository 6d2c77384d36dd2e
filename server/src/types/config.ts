import type { Core } from '@strapi/strapi';
import type { Context } from 'koa';

import type { ScopedTypeOptions } from '../common/schemas';
import type { SettingsField } from '../common/settings-form';
import type { Invitation, Organization, UserGroup } from './entities';
import type { SiteAddress } from './sites';

/** A number, or one that depends on the organization, such as its plan's. Undefined is no limit. */
export type Limit =
  number | ((organization: Organization) => number | undefined | Promise<number | undefined>);

export interface Limits {
  /** Accounts in an organization, of both kinds. One in several groups counts once. */
  members?: Limit;
  /** Groups in an organization. Never more than 10,000. */
  groups?: Limit;
  /** Pending invitations of an organization. */
  invitations?: Limit;
  /** Organizations that one account belongs to. A function is given the one being joined. */
  organizationsPerUser?: Limit;
  /** Bytes of an organization's files, formats included. Needs `media`. */
  storage?: Limit;
}

export interface NewOrganization {
  organization: Organization;
  userGroup: UserGroup;
  /** The id of the owner's Users & Permissions account. */
  owner?: number;
  /** The documentId of the template organization, whose content has already been copied. */
  template?: string;
}

export interface InvitationDetails {
  invitation: Invitation;
  token: string;
}

export interface InvitationMail {
  subject: string;
  text: string;
  html?: string;
  from?: string;
  replyTo?: string;
}

export interface InvitationOptions {
  /** Default: 7. */
  expiresInDays?: number;
  /**
   * The page that accepts an invitation, with `{token}` and optionally `{slug}` in it. Without it
   * no mail is sent, and the app delivers the token itself.
   */
  link?: string | ((details: InvitationDetails) => string);
  /**
   * Mails invitations to admin-panel accounts, with a link into the panel. Default: true where
   * `link` is set, and for an invitation that can create the account.
   */
  mailAdmins?: boolean;
  /** Writes the mail. Names are users' text: pass them through `escapeHtml` for `html`. */
  template?: (
    details: InvitationDetails & { link: string; escapeHtml: (text: string) => string }
  ) => InvitationMail | Promise<InvitationMail>;
}

export interface RateLimitOptions {
  /** Requests in `duration`, for an organization's members and tokens together. */
  points: Limit;
  /** The separate allowance of all others who name the organization. Default: `points`. */
  visitorPoints?: Limit;
  /** In seconds. Default: 60. */
  duration?: number;
  /** Gives a client of ioredis or node-redis, once at start-up. Default: count in the database. */
  redis?: (context: { strapi: Core.Strapi }) => unknown;
  /** Keeps apart the apps that share one Redis. Default: `tenancy`. */
  keyPrefix?: string;
}

/** What one request may ask for. `Infinity` lifts a limit. */
export interface RequestLimits {
  /** Levels of a `populate`. Default: 12. */
  populateDepth?: number;
  /** Relations and components on one path of a filter or sort. Default: 10. */
  filterDepth?: number;
  /** How often such a path, or one of GraphQL fields, may follow one to-many relation. Default: 2. */
  cycles?: number;
  /** Relations and components in one `filters` or `sort`. Default: 50. */
  joins?: number;
  /** Names and values in a query. Each counts 2^n on level n of a `populate`. Default: 20,000. */
  querySize?: number;
  /** Levels of fields in a GraphQL query. Default: 40. */
  graphqlDepth?: number;
  /** Levels of objects and lists in a body, or in filters. Default: 100. */
  inputDepth?: number;
  /** Entries that a `populate` gives although it has given them before. Default: 50,000. */
  repeatedEntries?: number;
  /** The same for GraphQL, which sends a database query for each. Default: 10,000. */
  graphqlRepeats?: number;
}

/** The `config` of `multi-tenant` in `config/plugins.ts`. */
export interface TenancyConfig {
  /**
   * By uid, scopes types whose schema the app does not own, such as another plugin's. One without
   * `attribute` is given the relation `userGroup`. Default: none.
   */
  types?: Record<string, ScopedTypeOptions & { scoped: boolean }>;
  /** Gives files and folders an owning group, and isolates the media library. Default: true. */
  media?: boolean;
  /**
   * Makes the local provider serve a tenant's file only at a signed URL, unless its `isPublic` is
   * set, or a published public entry, a shared entry, a logo or the settings use it. Needs `media`.
   * Default: on where the provider can sign, which the local one and a private bucket can.
   */
  privateFiles?: boolean;
  /** Stores new files in a folder of their organization. Needs `media`. Default: false. */
  storagePrefix?: boolean;
  /** Limits the user routes and relations to users to the caller's organizations. Default: true. */
  users?: boolean;
  /**
   * Once the app has started, refuses scoped types to code that has no caller and is in neither
   * `runAs` nor `runUnscoped`, such as a cron job or a queue's worker. Default: true.
   */
  strict?: boolean;
  /**
   * The cron tasks that run unscoped, by name or name prefix. Use it for other plugins' tasks,
   * which the app cannot put in `runUnscoped`. Default: none.
   */
  platformJobs?: readonly string[];
  /**
   * On PostgreSQL, uses row-level security to limit a tenant's SQL, including raw SQL, to their
   * organizations. That SQL runs as `role`, by default `tenancy_<account>`. Default: false.
   */
  rowSecurity?: boolean | { role: string };
  /**
   * Runs all writes to an organization's content one at a time, for lifecycle hooks that must not
   * run concurrently. Default: false.
   */
  serialWrites?: boolean;
  /**
   * Starts the log lines of a request or a `runAs` block with its organization's slug, and gives
   * them the field `organization`. Default: false.
   */
  logOrganization?: boolean;
  /** How long each organization's activity is kept. `false` records none. Default: 90 days. */
  activity?: false | { retentionDays: number };
  /**
   * The private or loopback IP addresses and ranges to which organizations may send their own
   * webhooks. Default: none.
   */
  webhooks?: { allowedAddresses: string[] };
  /** Lets any signed-in user create an organization and become its owner. Default: false. */
  selfService?: boolean;
  /**
   * Fills a newly provisioned organization. It runs as that organization and in the same
   * transaction, so an error undoes the organization.
   */
  seedOrganization?: (created: NewOrganization) => unknown;
  invitations?: InvitationOptions;
  /**
   * If a password reset or an email confirmation is requested on a tenant's site, the mail links to
   * that site. Default: true.
   */
  accountMail?: boolean;
  /** `<slug>.<root>` names an organization. Outside production, `localhost` is always one. */
  rootDomains?: readonly string[];
  /** Leading labels that a host may have without changing its meaning. Default: `['www.']`. */
  hostPrefixes?: readonly string[];
  /** Fixed host names, each with the slug or documentId of its organization. */
  hosts?: Record<string, string>;
  /**
   * Names a request's organization by slug or documentId, in place of header, path, host and
   * `Origin`. `null` names none, and `undefined` leaves it to those. Not asked for the admin panel.
   */
  resolveOrganization?: (
    ctx: Context
  ) => string | null | undefined | Promise<string | null | undefined>;
  /**
   * The slug or documentId of the organization whose public entries are shown if a request names
   * none, and comes from a visitor or a user with no membership. Default: none.
   */
  defaultOrganization?: string;
  /**
   * The URL of a site that has no domain of its own, with `{slug}` in it. A function decides for
   * every site, unless it returns undefined. Default: `https://{slug}.<first root domain>`.
   */
  siteUrl?: string | ((site: SiteAddress) => string | null | undefined);
  /** The resolvers that verify custom domains, as `ip` or `ip:port`. Default: the system's. */
  dnsServers?: readonly string[];
  /** What each organization's `settings` are merged over. Anyone can read the result. */
  defaultSettings?: Record<string, unknown>;
  /** The settings that the admin panel shows as fields, and the server checks. Default: none. */
  settingsForm?: readonly SettingsField[];
  /** Limits each organization's REST and GraphQL requests. Default: off. */
  rateLimit?: RateLimitOptions;
  /** Raises or lowers the limits on the nesting and size of a request's query and body. */
  requestLimits?: RequestLimits;
  /** Names that are never a slug. Replaces the default list: www, api, admin, app and the like. */
  reservedSubdomains?: readonly string[];
  /** Default: none. */
  limits?: Limits | ((organization: Organization) => Limits | Promise<Limits>);
  /**
   * By scoped type, the fields to index within each organization, for sorting and filtering.
   * Default for a type that is not listed: its first string, `createdAt`, `updatedAt`,
   * `publishedAt` if it has drafts, and its uid and unique fields.
   */
  indexes?: Record<string, readonly string[]>;
  /** Goes before the plugin's table names. It cannot change once they exist. Default: none. */
  tablePrefix?: string;
}
