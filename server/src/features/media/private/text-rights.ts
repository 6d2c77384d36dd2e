import { groupBy } from '../../../common/collections';
import { keyOf, type RowKey } from '../../../common/rows';
import { FILE } from '../../../common/uids';
import { isSystem } from '../../../core/context/scope';
import { accessibleIds } from '../../../core/read/visible';
import type { Data } from '../../../strapi/app/entries';
import { placeOf, withEntries } from '../../../strapi/database/parts';
import type { FileUse } from '../ownership/file-uses';
import { canUseFiles, richAttributes } from '../texts/texts';

/** An attribute of an entry or a component in a response. */
export interface Text extends RowKey {
  row: Data;
  attribute: string;
}

/**
 * Returns a test for whether a file's URL in a text gets a signature. It does if the text's entry
 * uses the file, which is not the case if someone without access to the file pasted the URL. In a
 * text that cannot use files, only the files that the reader may read are signed.
 */
export async function signingRights(
  texts: Text[],
  files: number[],
  uses: FileUse[]
): Promise<(text: Text, file: number) => boolean> {
  const parts = await withEntries(texts);
  const places = new Map(
    texts.flatMap((text) => {
      const part = parts.get(keyOf(text));
      if (!part) return [];
      const place = placeOf(part, text.attribute);
      const isUser = canUseFiles(place, richAttributes(text.uid).includes(text.attribute));
      return [[text, { ...place, isUser }] as const];
    })
  );
  // Unscoped code gets no signature in such a text, because it could pass it on to whoever pasted
  // the URL.
  const asksReader = !isSystem() && [...places.values()].some(({ isUser }) => !isUser);
  const readable = await accessibleIds(FILE, asksReader ? files : []);
  const byEntry = groupBy(uses, ({ entry, file }) => `${keyOf(entry)} ${file}`);

  return (text, file) => {
    const place = places.get(text);
    if (!place?.isUser) return readable.has(file);
    return (byEntry.get(`${keyOf(place.entry)} ${file}`) ?? []).some(
      ({ isPrivate, attribute }) => !isPrivate || attribute === place.attribute
    );
  };
}
