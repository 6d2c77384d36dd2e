import { createContext, useContext, useState } from 'react';

import type { Group, Tree } from '../tree/tree-model';
import type { OrganizationDetails } from '../types';

interface OrganizationContext {
  organization: OrganizationDetails;
  /** The organization's API path. The paths of its other routes start with it. */
  path: string;
  tree: Tree;
  platform: boolean;
  /**
   * `owns` and `manages` combine the admin permission, the tenant role and the organization's
   * state.
   */
  owns: boolean;
  manages(group: Group): boolean;
  /** The unsaved edits of the page's tabs. */
  drafts: Map<string, unknown>;
}

const context = createContext<OrganizationContext | undefined>(undefined);

export const OrganizationProvider = context.Provider;

export function useOrganization(): OrganizationContext {
  const value = useContext(context);
  if (!value) throw new Error('This belongs inside an organization’s page.');
  return value;
}

/** `useState` for unsaved edits, which outlast a change of tab. */
export function useDraft<Value>(name: string, initial: Value): [Value, (value: Value) => void] {
  const { drafts } = useOrganization();
  const [value, setValue] = useState(drafts.has(name) ? (drafts.get(name) as Value) : initial);
  function set(next: Value): void {
    drafts.set(name, next);
    setValue(next);
  }
  return [value, set];
}
