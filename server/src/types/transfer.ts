import type { Organization } from './entities';

export interface StepProgress {
  /** What is being worked on, such as the uid of a content type. */
  step: string;
  done: number;
  total?: number;
}

export interface LongWorkOptions {
  /** Checks and counts, and changes nothing. */
  dryRun?: boolean;
  /** Called after each batch. It is not awaited. */
  onProgress?: (progress: StepProgress) => void;
}

/** What an organization holds. */
export interface Inventory {
  organization: Pick<Organization, 'documentId' | 'name' | 'slug'>;
  groups: number;
  /** Accounts, each counted once however many groups list it. */
  members: number;
  /** Documents by content type, without media. Types with none are left out. */
  entries: Record<string, number>;
  files: number;
  folders: number;
}

export interface PurgeInput extends LongWorkOptions {
  organization: string;
  /** If given, the purge is refused unless this is the organization's slug. */
  confirm?: string;
}

export interface PurgeReport extends Inventory {
  dryRun: boolean;
  /** Files that the organization uses and does not own. They stay. */
  sharedFiles: number;
  /** Addresses of files kept by a provider that the app no longer uses. Delete them there. */
  filesLeftInStorage: string[];
}
