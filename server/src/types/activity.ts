import type { ActivityAction, ACTOR_KINDS } from '../common/activity';
import type { Role } from '../common/roles';
import type { UserGroup } from './entities';

export type { ActivityAction };

export interface Actor {
  /** `platform` stands for staff and the app's own code, and `visitor` for any non-member. */
  kind: (typeof ACTOR_KINDS)[number];
  /** The account's or the token's documentId, and its name at the time. Null for the other kinds. */
  documentId: string | null;
  name: string | null;
}

export interface ActivityDetails {
  /** The role of a member, an invitation or a token. */
  role?: Role;
  previousRole?: Role;
  /** The name of the custom role that narrows `role`. */
  customRole?: string;
  /** The save also published the entry. */
  published?: boolean;
  /** How many documents a large bulk write changed in this group. Such a record has no `subject`. */
  count?: number;
}

/** One thing that someone did in an organization. */
export interface ActivityRecord {
  id: number;
  at: string;
  action: ActivityAction;
  actor: Actor;
  /** Null for what concerns the whole organization. A deleted group has no name. */
  userGroup: Pick<UserGroup, 'documentId' | 'name'> | null;
  /** The uid of the type of an entry, a file or a folder. */
  contentType: string | null;
  /** The documentId of what was changed. For a member, that of the account. */
  subject: string | null;
  /** What it is called. An entry, a file or a folder has a name only while the caller can read it. */
  name: string | null;
  locale: string | null;
  /** The names of the fields that an update changed. */
  fields: string[];
  details: ActivityDetails;
}

export interface ActivityFilter {
  /** A documentId. Default: the organization of the current scope. */
  organization?: string;
  /** A documentId. The groups below it are not included. */
  userGroup?: string;
  action?: ActivityAction;
  contentType?: string;
  subject?: string;
  /** The documentId of an account or a token, or `platform`, or `visitor`. */
  actor?: string;
  /** ISO 8601 dates or times. `from` is included, and `to` is not. */
  from?: string;
  to?: string;
}

export interface ActivityPage {
  records: ActivityRecord[];
  /** The `cursor` of the next page, or null on the last one. */
  next: string | null;
}

/** Owners see all of their organization's activity, and managers that of their groups. */
export interface ActivityService {
  /** One page, newest first. `pageSize` is 25 by default, and at most 100. */
  list(input?: ActivityFilter & { cursor?: string; pageSize?: number }): Promise<ActivityPage>;
  /** All matching records, as the parts of a CSV file. They are read as you iterate. */
  csv(input?: ActivityFilter): Promise<AsyncIterable<string>>;
  /** Deletes the records that are past `retentionDays`, as the plugin does every hour. Platform only. */
  prune(): Promise<{ deleted: number }>;
}
