import { isRecord, stringsIn, unique } from '../../rules/collections';
import { hashesIn } from '../../rules/file-names';
import type { OwnedType } from '../../rules/schema/owned-types';
import { FILE } from '../../rules/uids';
import { refusal } from '../../strapi/app/errors';
import { countOf, from, tableOf } from '../../strapi/database/sql';
import { assertMayWrite } from '../caller/permit';
import { isSystem } from '../caller/scope';
import { versionsAround } from '../ownership/versions';
import { accessibleIds } from '../reads/visible';
import { assertFits, formatsIn } from './storage-limit';
import { filesNamed } from './texts';

/** Call once a new file has its owner. A contributor or a visitor adds files, but no public ones. */
export async function vetNewFile(type: OwnedType, id: number): Promise<void> {
  const [owner] = await versionsAround(FILE, [id]);
  if (owner.organization === null) return;
  if ((await countOf(from(tableOf(FILE)).where({ id, is_public: true }))) > 0)
    await assertMayWrite(type, [owner]);
  await assertFits(owner.organization);
}

/** Whoever has a row for stored bytes gets them signed, and can replace or delete them. */
export async function vetFileData(uid: string, data: unknown): Promise<unknown> {
  if (uid !== FILE || isSystem()) return data;
  const objects = [data]
    .flat()
    .filter(isRecord)
    .flatMap((row) => [row, ...formatsIn(row.formats)]);
  const places = objects.map(({ hash, ext, url, provider_metadata }) => [
    `${hash}${ext}`,
    hash,
    url,
    provider_metadata,
  ]);
  const named = unique((await filesNamed(stringsIn(places).flatMap(hashesIn))).map(({ id }) => id));
  if ((await accessibleIds(FILE, named, 'write')).size === named.length) return data;
  throw refusal(
    'OUT_OF_REACH',
    'The "hash" or "url" names the contents of a file that you may not change. Upload a copy of your own.'
  );
}
