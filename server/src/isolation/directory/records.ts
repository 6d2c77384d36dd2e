import { batches } from '../../rules/collections';
import { RECORD_TYPES } from '../../rules/uids';
import { columnOf, schemaOf } from '../../strapi/app/host';
import { from, run, tableOf } from '../../strapi/database/sql';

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
