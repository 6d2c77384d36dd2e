import { batches } from '../../domain/collections';
import { RECORD_TYPES } from '../../domain/uids';
import { columnOf, schemaOf } from '../../platform/host';
import { from, run, tableOf } from '../../platform/sql';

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
