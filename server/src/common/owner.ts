/** A row's owning group and its organization, as numeric ids. An ownerless row has neither. */
export interface Owner {
  group: number | null;
  organization: number | null;
}

export const NO_OWNER: Owner = { group: null, organization: null };

export const sameOwner = (a: Owner, b: Owner): boolean =>
  a.group === b.group && a.organization === b.organization;
