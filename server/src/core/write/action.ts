import type { Owner } from '../context/access';
import type { Scope } from '../context/caller';
import { createStepSlot } from '../../strapi/host/context';
import type { Link } from '../../strapi/database/links';
import { currentScope } from '../context/scope';

/** A Document Service write in progress. */
export interface DocumentAction {
  uid: string;
  /** Of the document that it changes or clones. */
  documentId?: string;
  cloning?: boolean;
  /** The caller clones a document that they only read, from a library or a group above theirs. */
  borrowed?: boolean;
  /** It creates a submission. */
  submitted?: boolean;
  /** Others' files that the document uses, as far as the action has come across them. */
  heldFiles?: Set<number>;
  /** Set once the caller is known to be allowed to write the document, and it is held. */
  owner?: Owner;
  /** Strapi has begun to copy a version. From here on no data comes from the caller. */
  copying: boolean;
  /** The document's parent at the start, since discardDraft deletes the row that links to it. */
  parentDocumentId?: string;
  /** The organization within which Strapi checked the unique values. Null for ownerless entries. */
  uniqueIn?: number | null;
  /** The row that a new locale gets the fields from which the caller left out. */
  inherits?: { source: { id: number }; fields: string[] };
  /** The hidden links that others' entries have to the versions which the copies replace. */
  keptLinks?: Array<{ locale: unknown; link: Link; ids: number[] }>;
  /** Work that must wait until the versions that the action deletes have been created again. */
  afterwards: Array<() => Promise<void>>;
}

export const documentAction = createStepSlot<DocumentAction>();

/** Set during an `updateMany` or `deleteMany` of a type whose entries can be borrowed. */
export const writingMany = createStepSlot<true>();

export function actionOn(uid: string): DocumentAction | undefined {
  const action = documentAction.get();
  return action?.uid === uid ? action : undefined;
}

const written = new WeakMap<Scope, Set<string>>();

/** Remembers a row that a request has written, for as long as its events may be pending. */
export function noteWritten(uid: string, id: number): void {
  const scope = currentScope();
  if (scope.caller.kind !== 'system')
    written.set(scope, (written.get(scope) ?? new Set<string>()).add(`${uid}:${id}`));
}

export const wasWritten = (uid: string, id: unknown): boolean =>
  typeof id === 'number' && written.get(currentScope())?.has(`${uid}:${id}`) === true;
