import { useText } from '../use-text';
import type { EntryOwner } from './api';
import { tabChoice } from './tab-choice';

/** The label includes the organization if the tab shows several. */
export function useOwnerLabel(): (owner: EntryOwner | undefined) => string {
  const text = useText();
  return (owner) => {
    if (owner?.borrowed) return text(`owner.${owner.borrowed}`);
    if (!owner?.organization) return text('owner.none');
    const group = owner.userGroup?.name ?? text('owner.otherGroup');
    return tabChoice().organization ? group : `${owner.organization.name} › ${group}`;
  };
}
