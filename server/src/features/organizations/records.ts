import { batches } from '../../common/collections';
import { RECORD_TYPES, TOKEN_BINDING } from '../../common/uids';
import { bypass } from '../../core/context/bypass';
import { revokeApiToken } from '../../strapi/app/api-tokens';
import { from, run, tableOf } from '../../strapi/database/sql';
import { columnOf, host, schemaOf } from '../../strapi/host/host';

/**
 * Revokes the API tokens that an organization created itself, which must not outlive their binding.
 * Only their bindings have a label.
 */
export async function revokeOwnTokens(
  column: 'user_group' | 'token',
  values: string[]
): Promise<void> {
  for (const batch of batches(values)) {
    const own = from(tableOf(TOKEN_BINDING)).whereIn(column, batch).whereNotNull('label');
    for (const token of await run<string[]>(own.pluck('token')))
      await bypass('service bookkeeping', () => revokeApiToken(token));
  }
}

/** Deletes the roles, invitations and other records of groups or organizations that are gone. */
export async function deleteRecordsOf(
  attribute: 'userGroup' | 'organization',
  documentIds: string[]
): Promise<void> {
  if (attribute === 'userGroup') await revokeOwnTokens('user_group', documentIds);
  for (const uid of RECORD_TYPES.filter((other) => schemaOf(other)?.attributes[attribute])) {
    for (const batch of batches(documentIds)) {
      await run(from(tableOf(uid)).whereIn(columnOf(uid, attribute), batch).delete());
    }
  }
}

type Repository = ReturnType<ReturnType<typeof host>['db']['query']>;

/**
 * Gives unscoped access to one of the plugin's record types, which tenants cannot query. The
 * service that uses it must authorize the caller.
 */
export const recordsOf =
  (uid: string) =>
  <R>(use: (query: Repository) => Promise<R>): Promise<R> =>
    bypass('service bookkeeping', () => use(host().db.query(uid)));
