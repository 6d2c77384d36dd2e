export const ORGANIZATION_STATES = ['active', 'maintenance', 'inactive'] as const;

export type OrganizationState = (typeof ORGANIZATION_STATES)[number];

export interface OrganizationRef {
  id: number;
  documentId: string;
  name: string | null;
  slug: string | null;
  state: OrganizationState;
}

export interface GroupRef {
  id: number;
  documentId: string;
  name: string | null;
  /** Null only in data that was written without the plugin's checks. */
  organization: number | null;
}
