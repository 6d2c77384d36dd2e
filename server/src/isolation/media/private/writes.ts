import { hasSignature, mapAddresses, withoutSignatures } from '../../../rules/signed-addresses';
import { FILE } from '../../../rules/uids';
import { textAttributes } from '../texts';
import { copyRows, objectsOf } from './populated';

/** What was read comes back in a write, and a signature that was stored would expire there. */
export async function withPlainAddresses(uid: string, data: unknown): Promise<unknown> {
  let changed = false;
  const plain = (text: string): string => {
    const result = withoutSignatures(text);
    changed ||= result !== text;
    return result;
  };
  const copy = copyRows(
    uid,
    data,
    (model, row) => {
      for (const name of textAttributes(model))
        if (hasSignature(row[name])) row[name] = mapAddresses(row[name], plain);
      for (const object of model === FILE ? objectsOf(row) : []) {
        if (typeof object.url === 'string') object.url = plain(object.url);
        delete object.isUrlSigned;
      }
    },
    ['component', 'dynamiczone']
  );
  return changed ? copy : data;
}
