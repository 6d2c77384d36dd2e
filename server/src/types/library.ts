import type { Organization } from './entities';

/** The entries of one organization and type that use a library in one attribute. */
export interface LibraryUse {
  /** Null, and summed over all organizations, unless the platform asks. */
  organization: Pick<Organization, 'documentId' | 'name' | 'slug'> | null;
  contentType: string;
  /** With dots where it sits in a component. */
  attribute: string;
  entries: number;
}

/** One entry or file of a library, or all of a library, by documentId. */
export type LibraryTarget = { contentType: string; documentId: string } | { organization: string };

/** Platform only. */
export interface LibraryService {
  /** Lists the organizations and attributes that link to the target. */
  uses(target: LibraryTarget): Promise<LibraryUse[]>;
  /**
   * Permanently removes tenants' links to the target, so that it can be deleted, and lists them.
   */
  release(target: LibraryTarget): Promise<LibraryUse[]>;
}
