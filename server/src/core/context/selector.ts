import { isDocumentId } from '../../common/ids';
import type { OrganizationRef } from '../../common/organization';
import { isDnsLabel } from '../../common/slug';
import type { Access } from './access';

/** One thing to look an organization up by. */
export interface Identifier {
  /** `documentId`, `slug`, or a lookup that a feature has added. */
  by: string;
  value: string;
}

/** What the statement that loads a caller's access has found out. */
export interface Findings {
  /** The organizations that these clues name, in their order. */
  found(identifiers: Identifier[]): OrganizationRef[];
  named?: OrganizationRef;
  /** Whether the caller belongs to any organization. */
  isMember: boolean;
  platformWide: boolean;
}

export interface Decision {
  refusal?: Access['refusal'];
  /** The organization that a caller visits who names none and belongs to none. */
  fallback?: OrganizationRef;
}

/** How a request names an organization. */
export interface TenantSelector {
  /** The first that matches counts. */
  identifiers: Identifier[];
  /** Whether the caller is turned away if none matches. Otherwise nothing is named. */
  isRequired: boolean;
  /** More to look up in the same statement, and what follows from it. */
  further?: {
    identifiers: Identifier[];
    decide(findings: Findings): Decision;
  };
}

export const UNNAMED: TenantSelector = { identifiers: [], isRequired: false };

/** A name that no organization has. */
export const UNKNOWN: TenantSelector = { identifiers: [], isRequired: true };

/** The documentId comes first, so that nobody takes it over by choosing it as a slug. */
export function selectorByKey(key: string): TenantSelector {
  const slug = key.toLowerCase();
  const identifiers: Identifier[] = [];
  if (isDocumentId(key)) identifiers.push({ by: 'documentId', value: key });
  if (isDnsLabel(slug)) identifiers.push({ by: 'slug', value: slug });
  return { identifiers, isRequired: true };
}
