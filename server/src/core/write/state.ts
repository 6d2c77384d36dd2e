import type { Owner } from '../../common/owner';
import type { Link } from '../../strapi/database/links';
import type { Transaction } from '../../strapi/database/sql';
import { openWork } from '../../strapi/database/work';
import { createStepSlot } from '../../strapi/host/context';
import type { QueryCall, Statement } from '../../strapi/patches/calls';
import type { Version } from '../ownership/versions';
import { scopedType } from '../plan/registry';
import type { ScopedType } from '../plan/scoped-types';

/** A write of the Document Service in progress. It consists of one or more `Write`s. */
export interface DocumentWrite {
  uid: string;
  action: string;
  /** The document that the write changes or clones. */
  documentId?: string;
  /** All versions of that document when the write began, whoever owns them. */
  versions: Version[];
  /** Whether the document, and those that its data and its stored links point to, are locked. */
  isLocked: boolean;
  /** The attributes that its data had when those locks were taken. */
  sentFields?: string[];
  /**
   * The document's owning group when the write began. It is set once the caller is known to be
   * allowed to write it. Ask `hasMovedEntries` before you store it anywhere.
   */
  owner?: Owner;
  /** Whether the write publishes or discards a draft, for which Strapi copies a version. */
  willCopy: boolean;
  /** Whether Strapi has begun to copy a version. From then on, no data comes from the caller. */
  copying: boolean;
  /** The document's parent at the start. discardDraft deletes the row that links to it. */
  parentDocumentId?: string;
  /** Whether a draft is validated as strictly as a published version. */
  validatesFully?: boolean;
  /** The organization in which Strapi checked the unique values. Null for ownerless entries. */
  uniqueIn?: number | null;
  /** The row from which a new locale gets the fields that the caller left out. */
  inherits?: { source: { id: number }; fields: string[] };
  /** The links that entries hidden from the caller have to the versions being replaced. */
  keptLinks?: Array<{ locale: unknown; link: Link; ids: number[] }>;
}

/**
 * The current Document Service write. It is kept in the async context because Strapi's code runs
 * between the Document Service and `db.query`, and cannot pass it on as an argument.
 */
export const documentWrite = createStepSlot<DocumentWrite>();

const withMoves = new WeakSet<Transaction>();

export function noteMove(): void {
  const transaction = openWork()?.transaction;
  if (transaction) withMoves.add(transaction);
}

/**
 * Whether this transaction has changed any entry's parent or owning group. A save can move its own
 * document before it publishes it, and so can a hook.
 */
export function hasMovedEntries(): boolean {
  const transaction = openWork()?.transaction;
  return !transaction || withMoves.has(transaction);
}

/** A write to one type or component. */
export interface Write {
  uid: string;
  /** Undefined for a component, and for a type that is not scoped. */
  type?: ScopedType;
  /** The call of `db.query`. Undefined for a statement or relation write that has none. */
  query?: Pick<QueryCall, 'method' | 'params'>;
  /** The Document Service write that this is part of. For a component, that of its entry. */
  document?: DocumentWrite;
  /** Equal to `document` if that writes this same type, and otherwise undefined. */
  ownDocument?: DocumentWrite;
  /**
   * The owning group that was stored with a new row's INSERT. Null if the row is to be ownerless,
   * and undefined if that is decided after the INSERT.
   */
  newOwner?: Owner | null;
  /** In `db.query(…).update`, the row as it was before: by column, and unconverted. */
  stored?: Statement['stored'];
  /** How many rows of a `createMany` Strapi has inserted so far. */
  inserted: number;
}

export function newWrite(uid: string, query?: Write['query']): Write {
  const document = documentWrite.get();
  const ownDocument = document?.uid === uid ? document : undefined;
  return { uid, type: scopedType(uid), query, document, ownDocument, inserted: 0 };
}
