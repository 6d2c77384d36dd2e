import type { Organization } from './entities';
import type { Adoption, LongWork } from './operations';

export interface SetupInput extends LongWork {
  /** Of the organization, if it has to be created. Default: its slug. */
  name?: string;
  /** Default: the option `defaultOrganization`, else the only organization's, else one from the name. */
  slug?: string;
  /** Such as `https://www.example.com`. Its host becomes the primary domain, with no proof by DNS. */
  siteUrl?: string;
  /** The email address of the admin account, or else the confirmed user, who becomes an owner. */
  owner?: string;
  /** The role that existing Users & Permissions accounts get. Default: none, which adds none of them. */
  users?: 'member' | 'viewer' | 'none';
  /** Tells who would be added. It adopts nothing, and does not count the entries. */
  dryRun?: boolean;
}

export interface SetupReport extends Adoption {
  organization: Pick<Organization, 'name' | 'slug'> & { created: boolean };
  /** As this run has stored them, if it was given them. */
  siteUrl?: string;
  owner?: string;
  /** How many this run has added or bound. */
  editors: number;
  users: number;
  tokens: number;
  webhooks: number;
  /** False where the app has other organizations. Then only `owner` is added, and nothing is adopted. */
  sole: boolean;
}

export interface SetupService {
  /**
   * Platform only. Makes all that a single-tenant app holds its first organization's. It adds only the
   * accounts, tokens and webhooks that existed when it created that organization, and each once.
   */
  run(input?: SetupInput): Promise<SetupReport>;
}
