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
  /** Who would lose what without it. */
  uses(target: LibraryTarget): Promise<LibraryUse[]>;
  /** Removes the tenants' links to it for good, so that it can go. Tells what they have lost. */
  release(target: LibraryTarget): Promise<LibraryUse[]>;
}
