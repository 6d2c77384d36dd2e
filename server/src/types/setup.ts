import type { Organization } from './entities';
import type { Adoption, LongWork } from './operations';

export interface SetupInput extends LongWork {
  /** The organization's name, if it has to be created. Default: its slug. */
  name?: string;
  /**
   * Default: the option `defaultOrganization`, else the only organization's, else one from the
   * name.
   */
  slug?: string;
  /**
   * Such as `https://www.example.com`. Its host becomes the primary domain, without DNS
   * verification.
   */
  siteUrl?: string;
  /** The email address of the admin account, or else the confirmed user, who becomes an owner. */
  owner?: string;
  /**
   * The role that existing Users & Permissions accounts get. Default: `none`, which adds none of
   * them.
   */
  users?: 'member' | 'viewer' | 'none';
  /** Tells who would be added. It adopts nothing, and does not count the entries. */
  dryRun?: boolean;
}

export interface SetupReport extends Adoption {
  organization: Pick<Organization, 'name' | 'slug'> & { created: boolean };
  /** `siteUrl` and `owner` as this run stored them, if they were given. */
  siteUrl?: string;
  owner?: string;
  /** How many this run has added or bound. */
  editors: number;
  users: number;
  tokens: number;
  webhooks: number;
  /**
   * False where the app has other organizations. Then only `owner` is added, and nothing is
   * adopted.
   */
  sole: boolean;
}

export interface SetupService {
  /**
   * Platform only. Moves everything in a single-tenant app into its first organization. It adds
   * only the accounts, tokens and webhooks that existed when it created that organization. Running
   * it again does not add back those that you removed.
   */
  run(input?: SetupInput): Promise<SetupReport>;
}
