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
import { hashesIn } from '../urls/file-names';
import { textsIn, urlsIn, withoutQuery } from '../urls/signed-urls';
import { isProviderLocal } from './mode';

export const hasPrivateBucket = async (): Promise<boolean> =>
  !isProviderLocal() && isProviderPrivate();

/** The unsigned and the signed URL of a file in the private bucket, or of one of its formats. */
export interface BucketUrl {
  file: number;
  plain: string;
  signed: string;
}

/**
 * Finds the stored files for the `wanted` URLs in these texts, keyed by the URL without its query.
 * Only values from a file's row are signed, because a writer can put any storage key into a text,
 * and any hash into a block's image.
 */
export async function bucketUrlsIn(
  texts: unknown[],
  wanted: (url: string) => boolean = () => true
): Promise<Map<string, BucketUrl>> {
  const found = new Map<string, BucketUrl>();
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
