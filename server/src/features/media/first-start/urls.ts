import { groupBy } from '../../../common/collections';
import { FILE } from '../../../common/uids';
import { setting } from '../../../config';
import { ORGANIZATION_COLUMN } from '../../../strapi/database/owner-columns';
import { pagesOf } from '../../../strapi/database/pages';
import { from, type Query, run, tableOf } from '../../../strapi/database/sql';
import { readStored, writeStored } from '../../../strapi/database/store';
import { atomically } from '../../../strapi/database/transactions';
import { host } from '../../../strapi/host/host';
import { usesOf } from '../ownership/file-uses';
import { isOnlyPrivate } from '../private/confidential';
import { areFilesPrivate } from '../private/mode';
import { withoutWithheld } from '../urls/withheld';

/** The stored value is `plain` until files first become private, and stays `signed` after that. */
const STATE = 'file_addresses';

const files = (): Query => from(tableOf(FILE));
const isLocal = (query: Query): Query => query.where('url', 'like', '/uploads/%');

async function markOwnerless(narrow: (query: Query) => Query): Promise<number> {
  let marked = 0;
  const ownerless = narrow(from(`${tableOf(FILE)} as v`)).whereNull(ORGANIZATION_COLUMN);
  for await (const page of pagesOf(ownerless)) {
    const ids = await withoutWithheld(page.map(({ id }) => id));
    const uses = groupBy(await usesOf(ids), ({ file }) => file);
    const open = ids.filter((id) => !isOnlyPrivate(uses.get(id)));
    marked += await run<number>(files().whereIn('id', open).update({ is_public: true }));
  }
  return marked;
}

/**
 * Keeps the unsigned URLs of ownerless files working. Call it before they get an owning group,
 * which would make them require a signature.
 */
export async function keepUrlsOfOwnerless(): Promise<void> {
  if (await areFilesPrivate()) await markOwnerless(isLocal);
}

/**
 * When files first become private, marks those that were served at an unsigned URL as public.
 * Version 0.2.0 did not store whether it ran with `privateFiles`, but it required `true` in the
 * configuration. So with that setting, only ownerless files are marked.
 */
export async function keepUnsignedUrls(): Promise<void> {
  const state = await readStored<'plain' | 'signed'>(STATE);
  const next = (await areFilesPrivate()) ? 'signed' : 'plain';
  if (state === 'signed' || state === next) return;
  // If no state is stored, a file whose `is_public` is set comes from an app that had stored one,
  // as after a detach. Such a file keeps its value.
  const older = (query: Query): Query => isLocal(state ? query : query.whereNull('is_public'));
  const marked = await atomically(async () => {
    let count = 0;
    if (next === 'signed')
      count = setting('privateFiles')
        ? await markOwnerless(older)
        : await run<number>(older(files()).update({ is_public: true }));
    await run(files().whereNull('is_public').update({ is_public: false }));
    await writeStored(STATE, next);
    return count;
  });
  if (marked > 0)
    host().log.info(
      `[tenancy] New files are private. ${marked} older files keep their plain addresses until their "isPublic" is set to false.`
    );
}
