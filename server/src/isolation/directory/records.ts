import { batches } from '../../rules/collections';
import { RECORD_TYPES } from '../../rules/uids';
import { columnOf, host, schemaOf } from '../../strapi/app/host';
import { from, run, tableOf } from '../../strapi/database/sql';
import { runUnscoped } from '../caller/scope';

/** Deletes the roles, invitations and other records of groups or organizations that are gone. */
export async function deleteRecordsOf(
  attribute: 'userGroup' | 'organization',
  documentIds: string[]
): Promise<void> {
  for (const uid of RECORD_TYPES.filter((other) => schemaOf(other)?.attributes[attribute])) {
    for (const batch of batches(documentIds)) {
      await run(from(tableOf(uid)).whereIn(columnOf(uid, attribute), batch).delete());
    }
  }
}

type Repository = ReturnType<ReturnType<typeof host>['db']['query']>;

/** Records are closed to tenants. The service that uses this decides who may have what it reads. */
export const recordsOf =
  (uid: string) =>
  <R>(use: (query: Repository) => Promise<R>): Promise<R> =>
    runUnscoped(() => use(host().db.query(uid)));
