import { createContext, type Dispatch, type SetStateAction, useContext } from 'react';

import { useText } from '../../use-text';
import type { Group, Tree } from '../tree/tree-model';
import type { Assignment, CustomRole, OrganizationDetails } from '../types';

export type Drafts = Record<string, unknown>;

interface OrganizationContext {
  organization: OrganizationDetails;
  /** The organization's API path. The paths of its other routes start with it. */
  path: string;
  tree: Tree;
  customRoles: CustomRole[];
  platform: boolean;
  /**
   * `owns` and `manages` combine the admin permission, the tenant role and the organization's
   * state.
   */
  owns: boolean;
  manages(group: Group): boolean;
  /** Also true for a custom role that is made from `manager` or `owner`. */
  managesPeople(group: Group): boolean;
  /** The unsaved edits of the page's tabs. */
  drafts: Drafts;
  setDrafts: Dispatch<SetStateAction<Drafts>>;
}

const context = createContext<OrganizationContext | undefined>(undefined);

export const OrganizationProvider = context.Provider;

export function useOrganization(): OrganizationContext {
  const value = useContext(context);
  if (!value) throw new Error('This belongs inside an organization’s page.');
  return value;
}

/** `useState` for unsaved edits, which outlast a change of tab. Undefined means that there are none. */
export function useDraft<Value>(name: string): [Value | undefined, (value?: Value) => void] {
  const { drafts, setDrafts } = useOrganization();
  return [
    drafts[name] as Value | undefined,
    (value) => setDrafts((all) => ({ ...all, [name]: value })),
  ];
}

/** Gives a function from a group's documentId to its label, which tells it from its namesakes. */
export function useGroupLabel(): (documentId: string) => string {
  const { tree } = useOrganization();
  return (documentId) => tree.groups.get(documentId)?.label ?? '';
}

/** Gives a function from the role of a membership or an invitation to its name. */
export function useRoleLabel(): (assignment: Assignment) => string {
  const text = useText();
  const { customRoles } = useOrganization();
  return ({ role, customRole }) =>
    customRole
      ? (customRoles.find(({ documentId }) => documentId === customRole)?.name ??
        text('customRoles.missing'))
      : text(`members.role.${role}`);
}
