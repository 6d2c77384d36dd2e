import { createContext, useContext } from 'react';

import type { Group, Tree } from '../tree/tree-model';
import type { OrganizationDetails } from '../types';

interface OrganizationContext {
  organization: OrganizationDetails;
  /** Its route, to which the others are relative. */
  path: string;
  tree: Tree;
  platform: boolean;
  /** These two take the admin permission, the tenant role and the organization's state together. */
  owns: boolean;
  manages(group: Group): boolean;
}

const context = createContext<OrganizationContext | undefined>(undefined);

export const OrganizationProvider = context.Provider;

export function useOrganization(): OrganizationContext {
  const value = useContext(context);
  if (!value) throw new Error('This belongs inside an organization’s page.');
  return value;
}
