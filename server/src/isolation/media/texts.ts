import { groupBy, unique } from '../../rules/collections';
import { hashesIn, randomEndOf } from '../../rules/file-names';
import { idsByModel, keyOf, type RowKey } from '../../rules/rows';
import { FILE } from '../../rules/uids';
import { componentsBelow } from '../../strapi/app/components';
import { columnOf, schemaOf } from '../../strapi/app/host';
import { type Part, partsOf, type Place, placeOf } from '../../strapi/database/parts';
import { from, run, tableOf } from '../../strapi/database/sql';
import { inBatches } from '../ownership/versions';

/** The attributes of a type or component that can show a file by its address. */
export const textAttributes = (uid: string): string[] =>
  Object.entries(schemaOf(uid)?.attributes ?? {})
    .filter(([, { type }]) => type === 'blocks' || type === 'richtext')
    .map(([name]) => name);

const hasTexts = (uid: string): boolean => textAttributes(uid).length > 0;

/** Whether it has such attributes itself, or in a component. */
export const holdsTexts = (uid: string): boolean =>
  hasTexts(uid) || componentsBelow(uid).some(hasTexts);

/** An address in a text, with the files that have it. */
export interface Mention extends Place {
  nameEnd: string;
  files: number[];
}

async function hashesBy(entries: RowKey[]): Promise<Array<Place & { hashes: string[] }>> {
  const parts = new Map((await partsOf(entries, hasTexts)).map((part) => [keyOf(part), part]));
  const found: Array<Place & { hashes: string[] }> = [];
  for (const { uid, ids } of idsByModel([...parts.values()]).filter((some) => hasTexts(some.uid))) {
    const columns = textAttributes(uid).map((name) => [name, columnOf(uid, name)]);
    const rows = await run<Array<{ id: number } & Record<string, unknown>>>(
      from(tableOf(uid))
        .select('id', ...columns.map(([, column]) => column))
        .whereIn('id', ids)
    );
    for (const row of rows) {
      const part = parts.get(keyOf({ uid, id: row.id })) as Part;
      for (const [name, column] of columns) {
        const text = typeof row[column] === 'string' ? row[column] : JSON.stringify(row[column]);
        found.push({ ...placeOf(part, name), hashes: hashesIn(text) });
      }
    }
  }
  return found;
}

export const filesNamed = (hashes: string[]): Promise<Array<{ id: number; hash: string }>> =>
  inBatches(unique(hashes), (batch) =>
    from(tableOf(FILE)).select('id', 'hash').whereIn('hash', batch)
  );

/** The addresses in the texts of these entries, whoever put them there. */
export async function mentionsBy(entries: RowKey[]): Promise<Mention[]> {
  const texts = await hashesBy(entries);
  const files = groupBy(
    await filesNamed(texts.flatMap(({ hashes }) => hashes)),
    ({ hash }) => hash
  );
  return texts.flatMap(({ hashes, ...place }) =>
    [...groupBy(hashes, (hash) => randomEndOf(hash) as string)].map(([nameEnd, same]) => ({
      ...place,
      nameEnd,
      files: same.flatMap((hash) => files.get(hash) ?? []).map(({ id }) => id),
    }))
  );
}
