import type { Organization } from './entities';
import type { Adoption, LongWork } from './operations';

export interface SetupInput extends LongWork {
  /** Of the organization, if it has to be created. Default: its slug. */
  name?: string;
  /** Default: the option `defaultOrganization`, else the only organization's, else one from the name. */
  slug?: string;
  /** The role that existing Users & Permissions accounts get. Default: none, which seats nobody. */
  users?: 'member' | 'viewer' | 'none';
  /** Tells who would be seated. It adopts nothing, and does not count the entries. */
  dryRun?: boolean;
}

export interface SetupReport extends Adoption {
  organization: Pick<Organization, 'name' | 'slug'> & { created: boolean };
  /** How many this run has seated or bound. */
  editors: number;
  users: number;
  tokens: number;
  /** False where the app has other organizations. Then nobody is seated, and nothing is adopted. */
  sole: boolean;
}

export interface SetupService {
  /**
   * Platform only. Makes all that a single-tenant app holds its first organization's. It seats only the
   * accounts and tokens that existed when it created that organization, and each once.
   */
  run(input?: SetupInput): Promise<SetupReport>;
}
