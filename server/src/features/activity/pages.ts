import pickBy from 'lodash/pickBy.js';
import { z } from 'zod';

import { ACTIVITY_ACTIONS, ACTOR_KINDS } from '../../common/activity';
import { ACTIVITY } from '../../common/uids';
import type { Index } from '../../strapi/database/indexes';
import { dialect, from, fromQuery, type Query, run, tableOf } from '../../strapi/database/sql';
import { columnOf } from '../../strapi/host/host';
import type { ActivityFilter } from '../../types';

// Records are ordered by time and id, and a page starts after the last record of the page before.
// Each filter has an index in that order, so a page reads little more than it shows.

const ORDER = ['created_at', 'id'];

export const activityIndexes = (): Index[] =>
  [
    ['organization', ...ORDER],
    ['owning_group', ...ORDER],
    ...['action', 'content_type', 'subject', 'actor'].map((name) => [
      'organization',
      name,
      ...ORDER,
    ]),
    ['created_at'],
  ].map((columns) => ({ table: tableOf(ACTIVITY), columns }));

/** SQLite stores longer texts than its columns declare, and its archive must open anywhere. */
const short = z
  .string()
  .overwrite((text) => text.slice(0, 255))
  .nullable();
const long = z
  .string()
  .overwrite((text) => text.replaceAll('\0', ''))
  .nullable();

/** A record's attributes, apart from its organization and its time. */
export const storedValues = z.object({
  owningGroup: short,
  action: z.enum(ACTIVITY_ACTIONS),
  actorKind: z.enum(ACTOR_KINDS),
  actor: short,
  actorName: long,
  contentType: short,
  subject: short,
  subjectName: long,
  subjectLocale: short,
  changedFields: long,
  details: long,
});

export type Stored = z.output<typeof storedValues> & { id: number; createdAt: Date | number };

/** The records that a caller may see and has asked for. */
export interface Selection extends Omit<ActivityFilter, 'userGroup'> {
  organization: string;
  /** The documentIds of the groups. Undefined for the whole organization. */
  groups?: string[];
  /** Default: newest first. */
  order?: 'asc' | 'desc';
}

export const cursorOf = ({ createdAt, id }: Stored): string => `${Number(createdAt)}-${id}`;

/** A bulk write gives many records one time, so the index has to find the id too. */
function after(query: Query, cursor: string, sign: '<' | '>'): Query {
  const [time, id] = cursor.split('-').map(Number);
  const at = new Date(time);
  const bounded = Math.min(id, 2 ** 31 - 1);
  return dialect() === 'mysql'
    ? query.whereRaw(`(created_at ${sign} ? or (created_at = ? and id ${sign} ?))`, [
        at,
        at,
        bounded,
      ])
    : query.whereRaw(`(created_at, id) ${sign} (?, ?)`, [at, bounded]);
}

/** Up to this many groups are each read through their own index. More make up much of the whole. */
const MAX_SEPARATE = 100;

export async function readPage(
  selection: Selection,
  limit: number,
  cursor?: string
): Promise<Stored[]> {
  const { organization, groups, action, contentType, subject, actor, order = 'desc' } = selection;
  const { from: start, to } = selection;
  const page = (query: Query): Query =>
    query.orderBy(ORDER.map((column) => ({ column, order }))).limit(limit);
  function matching(): Query {
    const equal = pickBy({ organization, action, content_type: contentType, subject, actor });
    const query = from(tableOf(ACTIVITY)).where(equal);
    if (start) query.where('created_at', '>=', new Date(start));
    if (to) query.where('created_at', '<', new Date(to));
    return cursor ? after(query, cursor, order === 'asc' ? '>' : '<') : query;
  }
  function ofGroups(documentIds: string[]): Query {
    if (subject || documentIds.length > MAX_SEPARATE)
      return matching().whereIn('owning_group', documentIds);
    const [first, ...others] = documentIds.map((group) =>
      fromQuery(page(matching().where({ owning_group: group })), 'part')
    );
    return fromQuery(others.length > 0 ? first.unionAll(others) : first, 'parts');
  }
  if (groups?.length === 0) return [];
  const attributes = ['id', 'createdAt', ...Object.keys(storedValues.shape)];
  const columns = Object.fromEntries(attributes.map((name) => [name, columnOf(ACTIVITY, name)]));
  return run(page(groups ? ofGroups(groups) : matching()).select(columns));
}

const BATCH_SIZE = 500;

/** All records of the selection. */
export async function* allPages(selection: Selection): AsyncGenerator<Stored[]> {
  for (let cursor: string | undefined; ;) {
    const page = await readPage(selection, BATCH_SIZE, cursor);
    if (page.length > 0) yield page;
    if (page.length < BATCH_SIZE) return;
    cursor = cursorOf(page[page.length - 1]);
  }
}
