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
 * The places where a feature joins a write to organizations or groups. Each step runs in the write's
 * transaction, with the organization locked and the caller's role checked, and refuses by throwing.
 */
export interface OrganizationSteps {
  beforeCreate?(values: OrganizationValues): Promise<void>;
  beforeUpdate?(values: OrganizationValues, stored: StoredOrganization): Promise<void>;
  /** The organization's row is gone, and its records are still there. */
  afterDelete?(stored: StoredOrganization): Promise<void>;
  /** What this returns runs once the groups are gone, while their records are still there. */
  beforeGroupsDelete?(groups: GroupRef[]): Promise<() => Promise<void>>;
}

export const organizationSteps = extensionPoint<OrganizationSteps>();

export const changesState = (values: OrganizationValues, { state }: StoredOrganization): boolean =>
  'state' in values && (values.state || 'active') !== (state || 'active');
