import { createHash, randomBytes } from 'node:crypto';

import type { Report } from '../../../core/api/long-work';
import type { StoredObject } from '../../../strapi/app/stored-files';
import type { StoredLink } from '../../../strapi/database/link-rows';
import type { Relation } from '../../../strapi/database/relations';
import { type NoteGrowth, statisticsKeeper } from '../../../strapi/database/statistics';
import type { AddressConflict, LostLinks, UnmatchedPerson } from '../../../types';
import { damaged } from '../archive/file';
import type { ArchivedRow, Manifest } from '../archive/format';
import { contains, type Ids } from '../reader/ids';

export interface LoadOptions {
  copy: boolean;
  members: boolean;
  /**
   * Makes a copy for another customer. It gets no people, reuses no shared files, and lacks the
   * fields that the platform set on the original.
   */
  template?: boolean;
  name?: string;
  slug?: string;
  allowAdditions: boolean;
  trustAddresses: boolean;
  dryRun: boolean;
  onProgress: Report;
}

/** What an import does differently when it loads into an organization that exists. See ../replace. */
export interface Replacing {
  /** How many groups the organization had. */
  groups: number;
  /** The files whose stored contents stay. */
  sameFiles: Set<number>;
  /** For each row, the id that stands for it from now on, or undefined if it must be inserted. */
  takeRows(uid: string, rows: ArchivedRow[]): Promise<Array<number | undefined>>;
  /** Returns the links to insert. */
  takeLinks<Link extends StoredLink>(relation: Relation, links: Link[]): Promise<Link[]>;
  /** Whether the links that this relation has now to that row come from the archive. */
  hasArchivedLinks(relation: Relation, uid: string, id: number): boolean;
}

/** One import in progress. */
export interface Load extends LoadOptions {
  manifest: Manifest;
  /** By model, the id in this database of the row at each position of the archive. */
  ids: Map<string, number[]>;
  /**
   * By model, the shared files and folders that already existed. The import does not change them.
   */
  reused: Map<string, Set<number>>;
  /** By kind of account and group id, the accounts that have been added as members. */
  listed: Map<string, Set<number>>;
  /** By model, the ids of the rows that the import has inserted, ascending. */
  created: Ids;
  /** By model, the ids of the rows that get the archive's values in place, ascending. */
  updated: Ids;
  replacing?: Replacing;
  /** The reused files that were the organization's own, until its purge left them ownerless. */
  takenBack: Set<number>;
  /** For the files that had to be renamed, maps the old random name ending to the new one. */
  renamed: Map<string, string>;
  /** By storage folder, the random name endings that its files have in the archive. */
  placed: Map<string | undefined, Set<string>>;
  /** The names under which this import will store files. */
  reservedNames: Set<string>;
  /** The objects that were sent to the storage. They are deleted if the import fails. */
  stored: StoredObject[];
  /** Makes the documentIds of a copy differ from those of every other copy. */
  salt: string;
  /** The archive's documentIds that a copy replaces. */
  copied: Set<string>;
  noteGrowth: NoteGrowth;
  linksDone: number;
  lostLinks: LostLinks[];
  unmatched: Map<string, UnmatchedPerson>;
  conflicts: Map<string, AddressConflict>;
  unknownLocales: Set<string>;
}

export const startLoad = (manifest: Manifest, options: LoadOptions): Load => ({
  ...options,
  manifest,
  ids: new Map(),
  reused: new Map(),
  listed: new Map(),
  created: new Map(),
  updated: new Map(),
  takenBack: new Set(),
  renamed: new Map(),
  placed: new Map(),
  reservedNames: new Set(),
  stored: [],
  salt: randomBytes(16).toString('hex'),
  copied: new Set(),
  noteGrowth: statisticsKeeper(),
  linksDone: 0,
  lostLinks: [],
  unmatched: new Map(),
  conflicts: new Map(),
  unknownLocales: new Set(),
});

export function idAt({ ids }: Load, uid: string, position: number): number {
  const id = ids.get(uid)?.[position];
  if (id === undefined) throw damaged(`it refers to an entry of ${uid} that it does not hold`);
  return id;
}

export const isReused = ({ reused }: Load, uid: string, id: number): boolean =>
  reused.get(uid)?.has(id) === true;

export const wasCreated = ({ created }: Load, uid: string, id: number): boolean =>
  contains(created, uid, id);

export const createdIds = ({ created }: Load, uid: string): number[] => created.get(uid) ?? [];

export const wasWritten = (load: Load, uid: string, id: number): boolean =>
  wasCreated(load, uid, id) || contains(load.updated, uid, id);

export const writtenIds = (load: Load, uid: string): number[] =>
  createdIds(load, uid).concat(load.updated.get(uid) ?? []);

/** The new id looks like one of Strapi's, and is the same for all versions of a document. */
export const newDocumentId = ({ salt }: Load, old: string): string =>
  `c${createHash('sha256').update(salt).update(old).digest('hex').slice(0, 23)}`;

export const recordIdIn = (load: Load, archived: string): string =>
  load.copy ? newDocumentId(load, archived) : archived;

/** Finds or adds the report's record of a person who has no account in this app. */
export function noteUnmatched(
  { unmatched }: Load,
  kind: UnmatchedPerson['kind'],
  email: string
): UnmatchedPerson {
  const key = `${kind}:${email}`;
  const person = unmatched.get(key) ?? { email, kind, memberships: [] };
  unmatched.set(key, person);
  return person;
}
