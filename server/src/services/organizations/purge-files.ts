import { rowsOf } from '../../isolation/ownership/organization-rows';
import { ownedType } from '../../isolation/schema/registry';
import { FILE } from '../../rules/uids';
import { refusal } from '../../strapi/app/errors';
import { host } from '../../strapi/app/host';
import {
  currentProvider,
  deleteObject,
  formatsOf,
  type StoredFile,
} from '../../strapi/app/stored-files';
import { from, run, tableOf } from '../../strapi/database/sql';

/** Deletes the contents of these files, but for those that a row elsewhere refers to as well. */
export async function deleteContents(ids: number[]): Promise<void> {
  const files: StoredFile[] = await host()
    .db.query(FILE)
    .findMany({ where: { id: ids, provider: currentProvider() } });
  const stillUsed = await run<string[]>(
    from(tableOf(FILE))
      .whereIn(
        'hash',
        files.map(({ hash }) => hash)
      )
      .whereNotIn('id', ids)
      .pluck('hash')
  );
  for (const file of files.filter(({ hash }) => !stillUsed.includes(hash))) {
    try {
      await Promise.all([file, ...formatsOf(file).map(([, format]) => format)].map(deleteObject));
    } catch (error) {
      host().log.error(`[tenancy] The upload provider did not delete ${file.hash}: ${error}`);
      throw refusal(
        'STORAGE_FAILED',
        `The storage did not delete the file "${file.name}". The organization stays closed. See the server’s log for the cause, and purge again.`
      );
    }
  }
}

/** Strapi can only delete from the provider that it is configured with. */
export async function filesOfOtherProviders(organization: number): Promise<string[]> {
  const type = ownedType(FILE);
  return type
    ? run(
        rowsOf(type, organization)
          .whereNot('provider', currentProvider())
          .orderBy('id')
          .pluck('url')
      )
    : [];
}
