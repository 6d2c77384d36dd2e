import type { z } from 'zod';

/** The organization that an import is creating. */
export interface ImportedOrganization {
  documentId: string;
  /** False if it is imported without its people, as for staging. */
  hasMembers: boolean;
  /** The documentId here of an entry or a group of the archive. It differs only in a copy. */
  documentIdOf(archived: string): string;
  /** The documentId here of one of the archive's records. It differs only in a copy. */
  recordIdOf(archived: string): string;
}

/** Records of a feature that travel in an organization's archive, such as its webhooks. */
export interface ArchivedRecords<Item = unknown> {
  /** Their name in the archive. It is part of the format, so it never changes. */
  name: string;
  item: z.ZodType<Item>;
  /** Whether a copy, or an organization made from a template, gets them. Secrets and logs do not. */
  isCopied: boolean;
  /** Yields pages of an organization's records. It runs unscoped, in the export's snapshot. */
  read(organization: string): AsyncIterable<Item[]>;
  /** Stores one page. It runs unscoped, after the rows and their links, and before the members. */
  write(items: Item[], organization: ImportedOrganization): Promise<void>;
}
