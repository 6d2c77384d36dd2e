import type { Owner } from '../../common/owner';
import type { Link } from '../../strapi/database/links';
import { createStepSlot } from '../../strapi/host/context';
import type { QueryCall } from '../../strapi/patches/calls';
import type { Version } from '../ownership/versions';
import { scopedType } from '../plan/registry';
import type { ScopedType } from '../plan/scoped-types';

/** A write of the Document Service in progress. It consists of one or more `Write`s. */
export interface DocumentWrite {
  uid: string;
  action: string;
  /** Of the document that it changes or clones. */
  documentId?: string;
  /** All versions of that document when the write began, whoever owns them. */
  versions: Version[];
  /** The documents that its data and its stored links name are locked. */
  isLocked: boolean;
  /** The document's owning group. It is set once the caller is known to be allowed to write it. */
  owner?: Owner;
  /** It publishes or discards, so Strapi will copy a version. */
  willCopy: boolean;
  /** Strapi has begun to copy a version. From here on, no data comes from the caller. */
  copying: boolean;
  /** The document's parent at the start, since discardDraft deletes the row that links to it. */
  parentDocumentId?: string;
  /** A draft is validated as strictly as a published version. */
  validatesFully?: boolean;
  /** The organization within which Strapi checked the unique values. Null for ownerless entries. */
  uniqueIn?: number | null;
  /** The row from which a new locale gets the fields that the caller left out. */
  inherits?: { source: { id: number }; fields: string[] };
  /** The hidden links that others' entries have to the versions which the copies replace. */
  keptLinks?: Array<{ locale: unknown; link: Link; ids: number[] }>;
}

/** Strapi stands between the Document Service and `db.query`, so this one state cannot be an argument. */
export const documentWrite = createStepSlot<DocumentWrite>();

/** A write to one type or component. */
export interface Write {
  uid: string;
  /** Undefined for a component, and for a type that is not scoped. */
  type?: ScopedType;
  /** The call of `db.query`. Strapi also sends statements, and writes relations, without one. */
  query?: Pick<QueryCall, 'method' | 'params'>;
  /** The Document Service write that this is a part of. For a component, it is that of its entry. */
  document?: DocumentWrite;
  /** The same, if it is for this very type. */
  ownDocument?: DocumentWrite;
  /** The owner that went into a new row with its insert. Null for an ownerless row. */
  newOwner?: Owner | null;
  /** How many rows of a `createMany` Strapi has inserted so far. */
  inserted: number;
}

export function newWrite(uid: string, query?: Write['query']): Write {
  const document = documentWrite.get();
  const ownDocument = document?.uid === uid ? document : undefined;
  return { uid, type: scopedType(uid), query, document, ownDocument, inserted: 0 };
}
