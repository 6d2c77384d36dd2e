import { isDocumentId } from '../../common/ids';
import type { OrganizationRef } from '../../common/organization';
import { isDnsLabel } from '../../common/slug';
import type { Reach } from './access';

/** One thing to look an organization up by. */
export interface Clue {
  /** `documentId`, `slug`, or a lookup that a feature has added. */
  by: string;
  value: string;
}

/** What the statement that loads a caller's access has found out. */
export interface Findings {
  /** The organizations that these clues name, in their order. */
  found(clues: Clue[]): OrganizationRef[];
  named?: OrganizationRef;
  /** Whether the caller belongs to any organization. */
  isMember: boolean;
  platformWide: boolean;
}

export interface Decision {
  refusal?: Reach['refusal'];
  /** The organization that a caller visits who names none and belongs to none. */
  fallback?: OrganizationRef;
}

/** How a request names an organization. */
export interface Naming {
  /** The first that matches counts. */
  clues: Clue[];
  /** Whether the caller is turned away if none matches. Otherwise nothing is named. */
  firm: boolean;
  /** More to look up in the same statement, and what follows from it. */
  further?: {
    clues: Clue[];
    decide(findings: Findings): Decision;
  };
}

export const UNNAMED: Naming = { clues: [], firm: false };

/** A name that no organization has. */
export const UNKNOWN: Naming = { clues: [], firm: true };

/** The documentId comes first, so that nobody takes it over by choosing it as a slug. */
export function namingByKey(key: string): Naming {
  const slug = key.toLowerCase();
  const clues: Clue[] = [];
  if (isDocumentId(key)) clues.push({ by: 'documentId', value: key });
  if (isDnsLabel(slug)) clues.push({ by: 'slug', value: slug });
  return { clues, firm: true };
}
