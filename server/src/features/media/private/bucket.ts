import { batches, unique } from '../../../common/collections';
import { FILE } from '../../../common/uids';
import { bypass } from '../../../core/context/bypass';
import {
  currentProvider,
  formatsOf,
  isProviderPrivate,
  type StoredFile,
  withSignedUrls,
} from '../../../strapi/app/stored-files';
import { host } from '../../../strapi/host/host';
import { hashesIn } from '../addresses/file-names';
import { textsIn, urlsIn, withoutQuery } from '../addresses/signed-addresses';
import { isProviderLocal } from './mode';

export const hasPrivateBucket = async (): Promise<boolean> =>
  !isProviderLocal() && isProviderPrivate();

/** A file of the private bucket, or one of its formats. */
export interface BucketAddress {
  file: number;
  plain: string;
  signed: string;
}

/**
 * By URL without its query, the stored files whose URLs in these texts are `wanted`. Only what a
 * file's row says is ever signed: a text can name any key, and a block's image any hash.
 */
export async function bucketAddressesIn(
  texts: unknown[],
  wanted: (url: string) => boolean = () => true
): Promise<Map<string, BucketAddress>> {
  const found = new Map<string, BucketAddress>();
  if (!(await hasPrivateBucket())) return found;
  const urls = textsIn(texts).flatMap(urlsIn).filter(wanted).map(withoutQuery);
  for (const hash of batches(unique(urls.flatMap(hashesIn)))) {
    const where = { hash, provider: currentProvider() };
    const rows: StoredFile[] = await bypass('file storage', () =>
      host().db.query(FILE).findMany({ where })
    );
    for (const row of rows) {
      const signedRow = await withSignedUrls(row);
      for (const [format, { url: plain }] of [[undefined, row] as const, ...formatsOf(row)]) {
        const signed = (format === undefined ? signedRow : signedRow.formats?.[format])?.url;
        if (!plain || !signed) continue;
        // A provider may sign for another host name than the one that it has stored.
        for (const url of [plain, signed])
          found.set(withoutQuery(url), { file: row.id, plain, signed });
      }
    }
  }
  return found;
}
