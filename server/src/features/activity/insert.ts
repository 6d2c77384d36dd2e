import type { ActivityAction } from '../../common/activity';
import { batches } from '../../common/collections';
import { ACTIVITY, GROUP, ORGANIZATION } from '../../common/uids';
import { ownerSql } from '../../core/ownership/versions';
import { scopedType } from '../../core/plan/registry';
import { runPrepared } from '../../strapi/database/prepared';
import { quote, raw, run, tableOf } from '../../strapi/database/sql';
import { perModel } from '../../strapi/host/host';
import type { ActivityDetails } from '../../types';
import { actorSql, type NamedAnyway, type Sql } from './actor';

// A record costs one statement, which looks up the documentIds and the actor's name by itself. It is
// an INSERT … SELECT, because MySQL would lock the rows that a subquery in VALUES reads.

/** What the records of one statement have in common. */
export interface Happening {
  action: ActivityAction;
  uid?: string;
  fields?: string[];
  namedAnyway?: NamedAnyway;
}

/** What one record is about. The organization and the group are each an id or a documentId. */
export interface Subject {
  organization: number | string | null;
  group?: number | string | null;
  documentId?: string | null;
  name?: string | null;
  locale?: string | null;
  details?: ActivityDetails;
}

/** SQLite joins at most 500 selects. */
const PER_STATEMENT = 200;

const asJson = (value: object = {}): string | null =>
  Object.values(value).some((part) => part !== undefined) ? JSON.stringify(value) : null;

const documentIdIn = (uid: string, id: string): string =>
  `(select document_id from ${quote(tableOf(uid))} where id = ${id})`;

const columns = (organization: string, group: string, subject: string): string =>
  `select ${organization} as organization, ${group} as owning_group, ${subject} as subject,
    ? as subject_name, ? as subject_locale, ? as details`;

async function insertOf(
  { action, uid, fields, namedAnyway }: Happening,
  source: Sql
): Promise<Sql> {
  const { columns: actor, join } = await actorSql(action, namedAnyway);
  const sql = `insert into ${quote(tableOf(ACTIVITY))} (organization, owning_group, subject,
      subject_name, subject_locale, details, created_at, action, content_type, changed_fields,
      actor_kind, actor, actor_name)
    select r.*, ?, ?, ?, ?, ${actor.sql} from (${source.sql}) r ${join?.sql ?? ''}`;
  const common = [new Date(), action, uid && scopedType(uid) ? uid : null, asJson(fields)];
  const bindings = [...common, ...actor.bindings, ...source.bindings, ...(join?.bindings ?? [])];
  return { sql, bindings };
}

function selectOf(subject: Subject): Sql {
  const { organization, group = null, documentId = null, name = null, locale = null } = subject;
  const placeIn = (uid: string, key: unknown): string =>
    typeof key === 'number' ? documentIdIn(uid, '?') : '?';
  return {
    sql: columns(placeIn(ORGANIZATION, organization), placeIn(GROUP, group), '?'),
    bindings: [organization, group, documentId, name, locale, asJson(subject.details)],
  };
}

/** Adds a record for each subject that is in an organization, in the current transaction. */
export async function record(happening: Happening, subjects: Subject[]): Promise<void> {
  const owned = subjects.filter(({ organization }) => organization !== null);
  for (const batch of batches(owned, PER_STATEMENT)) {
    const selects = batch.map(selectOf);
    const { sql, bindings } = await insertOf(happening, {
      sql: selects.map(({ sql }) => sql).join(' union all '),
      bindings: selects.flatMap(({ bindings }) => bindings),
    });
    await run(raw(sql, bindings));
  }
}

const selectOfRow = perModel((uid) => {
  const { organization, group } = ownerSql(uid, 'v');
  return `${columns(documentIdIn(ORGANIZATION, organization), documentIdIn(GROUP, group), 'v.document_id')}
    from ${quote(tableOf(uid))} v where v.id = ? and ${organization} is not null`;
});

/** Like `record`, for a stored row. Its record goes to the group that owns the row by now. */
export async function recordRow(
  happening: Happening & { uid: string },
  { id, locale = null, details }: Pick<Subject, 'locale' | 'details'> & { id: number }
): Promise<void> {
  const { sql, bindings } = await insertOf(happening, {
    sql: selectOfRow(happening.uid),
    bindings: [null, locale, asJson(details), id],
  });
  await runPrepared(sql, bindings);
}
