import type { Readable } from 'node:stream';

import type { Role } from '../common/roles';
import type { AccountKind } from '../common/uids';
import type { Organization } from './entities';
import type { LibraryUse } from './library';
import type { LongWork } from './operations';

export interface LongWorkOptions extends LongWork {
  /** Checks and counts, and changes nothing. */
  dryRun?: boolean;
}

/** What an organization contains. */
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
  /** Platform only. Also deletes the members' accounts that are in no other organization, except staff's. */
  accounts?: boolean;
}

export interface PurgedAccount {
  kind: AccountKind;
  id: number;
  email: string;
}

export interface PurgeReport extends Inventory {
  dryRun: boolean;
  /** Files that the organization uses and does not own. They stay. */
  sharedFiles: number;
  /** Its files that a shared entry or an account uses. They stay, without an owner. */
  keptFiles: number;
  /** URLs of files kept by a provider that the app no longer uses. Delete them there. */
  filesLeftInStorage: string[];
  /** After `detach`, how many of `files` stay in storage because the other app serves them. */
  filesServedElsewhere?: number;
  /** With `accounts`, those that are deleted. */
  accounts?: PurgedAccount[];
  /** In a dry run, who uses this library, if anyone does. The purge is then refused. */
  libraryUses?: LibraryUse[];
}

/** Links of one relation that an export or an import left out. */
export interface LostLinks {
  contentType: string;
  attribute: string;
  /**
   * `outside`: the other end is nothing that an archive may name, such as an ownerless entry.
   * `missing`: this app lacks the shared entry or the account at the other end.
   * `taken`: that end allows one link, and has another by now.
   * `copy`: shared entries and accounts go on linking to the original only.
   * `removed`: a submission, a shared entry or an account linked to an entry that `replace` removes.
   */
  reason: 'outside' | 'missing' | 'taken' | 'copy' | 'removed';
  count: number;
}

export interface ExportInput extends LongWorkOptions {
  organization: string;
  /** The path to write. A file that is there is replaced once the new one is whole. */
  file: string;
}

export interface ExportReport extends Inventory {
  dryRun: boolean;
  file: string;
  bytes: number;
  /** How many of `files` the organization uses but does not own. */
  sharedFiles: number;
  /** Files whose contents the storage does not have. A dry run does not look. */
  missingFiles: string[];
  lostLinks: LostLinks[];
}

export interface ImportInput extends LongWorkOptions {
  file: string;
  /** Makes a second organization, with new documentIds, a free slug and no domains. */
  copy?: boolean;
  /**
   * Gives the organization that is here the archive's entries and files. It keeps its people,
   * records and visitors' submissions. Not with `copy`, `name` or `slug`.
   */
  replace?: boolean;
  /** With `false`, no members are added to its groups. Links to accounts stay. Default: `true`. */
  members?: boolean;
  /** In place of the archive's name. */
  name?: string;
  /** In place of the archive's slug. */
  slug?: string;
  /** Accepts attributes, enumeration values and zone components that only this app has. */
  allowAdditions?: boolean;
  /** Also matches people to accounts whose email address the platform did not enter. */
  trustAddresses?: boolean;
}

/**
 * A person in the archive whose account is not in this app, and whose email address matches no
 * account or several.
 */
export interface UnmatchedPerson {
  email: string;
  kind: AccountKind;
  /** What to invite them to. Empty for someone whom entries only link to. */
  memberships: Array<{ userGroup: string; role: Role; customRole?: string }>;
  /** Set if an account has the email address, but the platform did not enter it. */
  unproved?: true;
}

/**
 * Someone who was matched by documentId, and whose archived email address is now another account's.
 */
export interface AddressConflict {
  /** The email address in the archive. */
  email: string;
  kind: AccountKind;
  /** The account that got the person's memberships and links, with its current email address. */
  account: { documentId: string; email: string | null };
  /** The documentIds of the accounts that have the archived email address now. */
  heldBy: string[];
}

/** What `replace` does to the documents of one type. */
export interface TypeChanges {
  added: number;
  changed: number;
  removed: number;
  /** The same in the archive and here. */
  unchanged: number;
  /** Left as they are, whatever the archive has: groups, submissions and files that are in use. */
  kept: number;
  /** Submissions that only the archive has. They are not imported. */
  skipped: number;
}

export interface ImportReport extends Inventory {
  /** With `replace`, by content type. The inventory then describes the result. */
  changes?: Record<string, TypeChanges>;
  dryRun: boolean;
  unmatched: UnmatchedPerson[];
  conflicts: AddressConflict[];
  /** Locales of imported entries that this app does not have. */
  unknownLocales: string[];
  lostLinks: LostLinks[];
  /** Domains that are another organization's or the platform's here, and all those of a copy. */
  skippedDomains: string[];
}

export interface Download {
  /** The archive. Read it to its end, or destroy it to cancel. It fails if the export does. */
  stream: Readable;
  /** A name for the file. */
  name: string;
  /** A rough size, for showing progress. */
  estimatedBytes: number;
}

/** Platform only, apart from `download`. */
export interface TransferService {
  /** An archive of all that the caller may read of an organization. For staff and its owners. */
  download(input: { organization: string }): Promise<Download>;
  /** Writes one organization, as it is at one moment, to one archive. */
  export(input: ExportInput): Promise<ExportReport>;
  /** All or nothing. Only with `replace` does it change an organization that is there. */
  import(input: ImportInput): Promise<ImportReport>;
}
