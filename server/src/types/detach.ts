import type { DatabaseAddress } from '../common/database-url';
import type { OrganizationState } from '../common/organization';
import type { Progress } from './operations';
import type { Inventory, LostLinks } from './transfer';

// The types that the `detach` command and its service share. The package does not export them.

export interface DetachInput {
  organization: string;
  to: DatabaseAddress;
  /** Gives the new database the app's tables. */
  prepare(): Promise<void>;
  /** The URL of the new app. */
  address?: string;
  /** The new app's folder of uploads. */
  files?: string;
  /** Other plugins and their types, to copy in full. */
  also: string[];
  dryRun?: boolean;
  onProgress(progress: Progress): void;
}

export interface DetachedData extends Inventory {
  /** The organization's state in the new app. */
  state: OrganizationState;
  accounts: number;
  tokens: number;
  /** Rows of shared types and of libraries, by type. */
  sharedRows: Record<string, number>;
  /** The number of rows that were copied and compared, links included. */
  rows: number;
  roundedDecimals: number;
  lostLinks: LostLinks[];
  copiedFilesTo?: string;
  missingFiles: string[];
  /** What was left behind because it may contain other tenants' data. */
  left: { types: string[]; tables: string[]; settings: string[] };
}

export interface DetachReport extends DetachedData {
  dryRun: boolean;
  /** An earlier run made the copy, and this one left it alone. */
  copiedBefore: boolean;
  /** The types in which the organization's rows in the shared app have changed since then. */
  changedSince: string[];
  address?: string;
  hasLocalFiles: boolean;
  hasRowSecurity: boolean;
}

export interface DetachService {
  run(input: DetachInput): Promise<DetachReport>;
}
