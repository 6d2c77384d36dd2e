// The preview of a member file, and the result of inviting its people.

import type { Assignment } from '../common/roles';
import type { AccountKind } from '../common/uids';
import type { IssuedInvitation } from './entities';

/** What a column of a member file can contain. */
export type FileField = 'email' | 'group' | 'role' | 'kind';

/** Why a row is left out although it could be invited: its file marks the account as such. */
export type Exclusion = 'deactivated' | 'bot' | 'unsubscribed';

export type RowProblem =
  | Exclusion
  | 'email'
  | 'emailColumn'
  | 'encoding'
  | 'extraCells'
  | 'groupUnknown'
  | 'groupAmbiguous'
  | 'roleUnknown'
  | 'roleTooHigh'
  | 'kindUnknown'
  | 'duplicate'
  | 'member'
  | 'full';

export interface Invitee extends Assignment {
  email: string;
  kind: AccountKind;
  userGroup: string;
}

/** A row of a member file: its cells as understood, and either who to invite or what is wrong. */
export interface PreviewRow {
  line: number;
  email: string;
  group: string;
  role: string;
  invitee?: Invitee;
  /** The email address has an invitation to this group, whose link would stop working. */
  replaces?: boolean;
  problem?: RowProblem;
  /** For an exclusion, the heading and the cell that caused it. */
  mark?: string;
  /** For an exclusion, who to invite if the user puts the row back. Absent if it has a fault too. */
  ifPutBack?: Invitee;
}

export interface Preview {
  rows: PreviewRow[];
  /**
   * The file's columns, each with its first filled cell and the field that it was read as. Empty
   * for a plain list of email addresses.
   */
  columns: Array<{ heading: string; sample: string; field: FileField | null }>;
  /** The fields whose column the user should choose or confirm before anything is sent. */
  doubts: FileField[];
  /** The lines that were taken for the header, or stand above it. */
  skipped: Array<{ line: number; text: string }>;
  /** The headings of the columns that were not read. */
  ignored: string[];
  /** The sheet that was read, if the file is a workbook with several. */
  sheet: string | null;
  /** The code page that the file was read in, if it is not Unicode, and those to choose from. */
  codePage: { used: string; choices: readonly string[] } | null;
}

export interface BatchResult {
  /** In the order of the request. `needsAccount` means that a person without one cannot accept. */
  outcomes: Array<{ mail: IssuedInvitation['mail']; needsAccount?: true } | { error: string }>;
  /** CSV lines of email address and link, or token, where no mail delivered one that anyone can use. */
  undelivered: string;
}
