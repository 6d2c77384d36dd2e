export type Level = 'group' | 'organization';

/** The `pluginOptions["multi-tenant"]` of a content type's schema. */
export interface ScopedTypeOptions {
  /**
   * `true` isolates the type in every API, and `false` shares it between all tenants. If it is left
   * out, a route guard or a `userGroup` relation scopes the type. With neither, only the platform
   * can write it.
   */
  scoped?: boolean;
  /** The to-one relations that lead to a type with `userGroup`, joined by dots. */
  attribute?: string;
  /** `organization` opens entries to every member of the owning organization. Default: `group`. */
  level?: Level;
  /** Lets anyone read the published entries of the organization that the request names. */
  public?: boolean;
  /** Offers the published entries of library organizations to every tenant, to read and link to. */
  library?: boolean;
  /** Lets a member read the entries of the groups above theirs too. */
  inherit?: boolean;
  /** Lets anyone create an entry in the organization that the request names. */
  submissions?: boolean;
}

export interface AttributeSchema {
  type: string;
  relation?: string;
  target?: string;
  useJoinTable?: boolean;
  unique?: boolean;
  default?: unknown;
  required?: boolean;
  inversedBy?: string;
  mappedBy?: string;
  component?: string;
  components?: string[];
  column?: { type?: string; args?: unknown[] };
  columnType?: object;
}

export interface TypeSchema {
  uid: string;
  kind?: string;
  collectionName?: string;
  info?: { displayName?: string };
  attributes: Record<string, AttributeSchema>;
  options?: { draftAndPublish?: boolean };
  pluginOptions?: Record<string, unknown>;
}

export const OWNER_ATTRIBUTE = 'userGroup';
