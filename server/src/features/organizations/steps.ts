import type { GroupRef } from '../../common/organization';
import { extensionPoint } from '../../strapi/host/extension-point';
import type { Statement } from '../../strapi/patches/calls';

/** What an insert or an update writes. Strapi has turned JSON attributes into text. */
export type OrganizationValues = Statement['data'][number];

export interface StoredOrganization {
  id: number;
  documentId: string;
  name: string | null;
  slug: string | null;
  state: string | null;
}

/**
 * Hooks with which a feature takes part in writes to organizations or groups. Each runs in the
 * write's transaction, after the caller's role is checked and an existing organization is locked. A
 * step refuses the write by throwing.
 */
export interface OrganizationSteps {
  beforeCreate?(values: OrganizationValues): Promise<void>;
  beforeUpdate?(values: OrganizationValues, stored: StoredOrganization): Promise<void>;
  /** Runs after the organization's row is deleted, and before its records are. */
  afterDelete?(stored: StoredOrganization): Promise<void>;
  /** The returned function runs after the groups are deleted, and before their records are. */
  beforeGroupsDelete?(groups: GroupRef[]): Promise<() => Promise<void>>;
}

export const organizationSteps = extensionPoint<OrganizationSteps>();

export const changesState = (values: OrganizationValues, { state }: StoredOrganization): boolean =>
  'state' in values && (values.state || 'active') !== (state || 'active');
