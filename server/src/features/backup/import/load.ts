import { createHash, randomBytes } from 'node:crypto';

import type { Report } from '../../../core/api/long-work';
import type { StoredObject } from '../../../strapi/app/stored-files';
import { type NoteGrowth, statisticsKeeper } from '../../../strapi/database/statistics';
import type { AddressConflict, LostLinks, UnmatchedPerson } from '../../../types';
import { damaged } from '../archive/file';
import type { Manifest } from '../archive/format';
import { contains } from '../reader/ids';

export interface LoadOptions {
  copy: boolean;
  members: boolean;
  /** A copy for another customer: without people, shared files, or what the platform gave the original. */
  template?: boolean;
  name?: string;
  slug?: string;
  allowAdditions: boolean;
  trustAddresses: boolean;
  dryRun: boolean;
  onProgress: Report;
}

/** One import in progress. */
export interface Load extends LoadOptions {
  manifest: Manifest;
  /** By model, the id that the row at each position has here. */
  ids: Map<string, number[]>;
  /** By model, the shared media among them that were here already. The import leaves them alone. */
  reused: Map<string, Set<number>>;
  /** The organization's files among those, which its purge had left without an owner. */
  reclaimed: Set<number>;
  /** The random ends of files' names that had to change, old to new. */
  renamed: Map<string, string>;
  /** The random ends of the files that it stores, as they are in the archive. */
  placed: Set<string>;
  /** The names under which this import will store files. */
  claimedNames: Set<string>;
  /** What it has handed to the storage, to be deleted if it fails. */
  stored: StoredObject[];
  /** Makes the documentIds of a copy differ from those of every other copy. */
  salt: string;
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
  reclaimed: new Set(),
  renamed: new Map(),
  placed: new Set(),
  claimedNames: new Set(),
  stored: [],
  salt: randomBytes(16).toString('hex'),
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

/** New ids ascend. Those of media, of which some are reused, need not. */
export const wasCreated = (load: Load, uid: string, id: number): boolean =>
  load.reused.get(uid)?.size ? createdIds(load, uid).includes(id) : contains(load.ids, uid, id);

export const createdIds = (load: Load, uid: string): number[] =>
  (load.ids.get(uid) ?? []).filter((id) => !isReused(load, uid, id));

/** Has the shape of Strapi's own, and is the same for all versions of a document. */
export const newDocumentId = ({ salt }: Load, old: string): string =>
  `c${createHash('sha256').update(salt).update(old).digest('hex').slice(0, 23)}`;

/** The record of someone whom this app has no account for. */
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
