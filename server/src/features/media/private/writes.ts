import { FILE } from '../../../common/uids';
import {
  hasQuery,
  hasSignature,
  mapStrings,
  replaceUrls,
  withoutSignatures,
} from '../addresses/signed-addresses';
import { textAttributes } from '../texts/texts';
import { bucketAddressesIn } from './bucket';
import { copyRows, objectsOf } from './populated';

const COMPONENTS = ['component', 'dynamiczone'];

/** What was read comes back in a write, and a signature that was stored would expire there. */
export async function withPlainAddresses(uid: string, data: unknown): Promise<unknown> {
  const texts: unknown[] = [];
  const collect = (model: string, row: Record<string, unknown>): unknown =>
    texts.push(textAttributes(model).map((name) => row[name]));
  copyRows(uid, data, collect, COMPONENTS);
  const inBucket = await bucketAddressesIn(texts, hasQuery);
  if (inBucket.size === 0 && !hasSignature(texts)) return data;

  const plain = (text: string): string =>
    replaceUrls(withoutSignatures(text), (url) => inBucket.get(url)?.plain);
  return copyRows(
    uid,
    data,
    (model, row) => {
      for (const name of textAttributes(model))
        if (name in row) row[name] = mapStrings(row[name], plain);
      for (const object of model === FILE ? objectsOf(row) : []) delete object.isUrlSigned;
    },
    COMPONENTS
  );
}
