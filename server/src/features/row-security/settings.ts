import { type Access, isFrozen } from '../../core/context/access';

/** The lists of organization ids that the policies read. Each is the setting `tenancy.<name>`. */
export type SettingName =
  /** All their rows are readable. */
  | 'organizations'
  /** Those of them that are not in maintenance. */
  | 'writable'
  /** The one whose public types are readable. */
  | 'site'
  /** Libraries, for their public types. */
  | 'libraries'
  /** Libraries, for their other types. */
  | 'lenders';

export function visibilityFor(access: Access): Record<SettingName, number[]> | 'everything' {
  if (access.everything) return 'everything';
  const { grants, named, libraries = [] } = access;
  return {
    organizations: [...grants.keys()],
    writable: [...grants].filter(([, grant]) => !isFrozen(access, grant)).map(([id]) => id),
    site: named && named.state !== 'inactive' ? [named.id] : [],
    libraries,
    lenders: grants.size > 0 ? libraries : [],
  };
}
