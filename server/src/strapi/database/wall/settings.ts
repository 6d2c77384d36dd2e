import { isFrozen, type Reach } from '../../../core/context/access';

// The wall is PostgreSQL's row-level security. A statement behind it runs under a role of its own,
// with these settings, which the policies of each walled table read.

/** Lists of organization ids. Each is the setting `tenancy.<key>`. */
export interface WallSettings {
  /** All their rows are readable. */
  organizations: number[];
  /** Those of them that are not in maintenance. */
  writable: number[];
  /** The one whose public types are readable. */
  site: number[];
  /** Libraries, for their public types. */
  libraries: number[];
  /** Libraries, for their other types. */
  lenders: number[];
}

export function wallSettingsOf(reach: Reach): WallSettings {
  const { grants, named, libraries = [] } = reach;
  return {
    organizations: [...grants.keys()],
    writable: [...grants].filter(([, grant]) => !isFrozen(reach, grant)).map(([id]) => id),
    site: named && named.state !== 'inactive' ? [named.id] : [],
    libraries,
    lenders: grants.size > 0 ? libraries : [],
  };
}

/** The rows of a table that a statement behind the wall may use, as SQL. */
export interface WalledTable {
  table: string;
  read: string;
  /** Those that an update finds. It fails on one that is not also in `write`. */
  own: string;
  write: string;
}
